//! The results of `verify`, for the terminal, for programs and for a browser.

mod chart;
mod html;
mod json;
mod map;
mod notes;
mod outcome;
mod pages;
mod papers;
mod terminal;

pub(crate) use chart::svg;
pub(crate) use html::html;
pub(crate) use json::json;
pub(crate) use outcome::{Outcome, checks};
pub use pages::Pages;
pub(crate) use terminal::terminal;
