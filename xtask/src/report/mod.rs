//! The results of `verify`, for the terminal, for programs and for a browser.

mod html;
mod json;
mod notes;
mod outcome;
mod pages;
mod papers;
mod terminal;

pub(crate) use html::html;
pub(crate) use json::json;
pub(crate) use outcome::{Outcome, checks};
pub use pages::Pages;
pub(crate) use terminal::terminal;
