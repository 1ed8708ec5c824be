//! Formulas of position and time, compiled once.

mod expression;
mod fault;
mod landmarks;
mod lexer;
mod parser;
mod products;
mod spots;
#[cfg(test)]
mod tests;
mod value;

use fault::MAX_LENGTH;
pub(crate) use fault::{FormulaError, FormulaFault};
pub(crate) use value::{Constants, Formula, VARIABLES};

impl Formula {
    pub(crate) fn parse(text: &str, constants: &Constants) -> Result<Self, FormulaError> {
        if text.chars().count() > MAX_LENGTH {
            return Err(FormulaFault::TooLong.at(0..0));
        }
        parser::parse(text, constants)
    }
}

/// Whether a formula could use this as the name of a constant.
pub(crate) fn is_free_name(name: &str) -> bool {
    let is_one_name = matches!(lexer::tokens(name).as_deref(), Ok([(lexer::Token::Name(all), _), _]) if *all == name);
    is_one_name && !VARIABLES.contains(&name)
}
