//! From tokens to an expression, by precedence climbing.

use std::f64::consts::{E, PI};
use std::ops::Range;

use super::expression::{Expression, FUNCTIONS, Function, Operator, Unary};
use super::fault::{FormulaError, FormulaFault, MAX_DEPTH};
use super::lexer::{Token, tokens};
use super::value::{Constants, Formula, VARIABLES};
use crate::text;

/// How tightly an operator binds. A sign binds less than a power, so −x² is −(x²).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Anything,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
}

struct Parser<'a> {
    /// The next one is last.
    tokens: Vec<(Token<'a>, Range<usize>)>,
    constants: &'a Constants,
    depth: usize,
    uses: [Option<Range<usize>>; 4],
    spellings: Vec<String>,
}

pub(super) fn parse(text: &str, constants: &Constants) -> Result<Formula, FormulaError> {
    let tokens = tokens(text)?.into_iter().rev().collect();
    let mut parser =
        Parser { tokens, constants, depth: 0, uses: Default::default(), spellings: Vec::new() };
    let expression = parser.above(Level::Anything)?;
    match parser.take() {
        (Token::End, _) => {
            Ok(Formula { expression, uses: parser.uses, normal_form: parser.spellings.concat() })
        }
        (Token::Close, span) => Err(FormulaFault::Unmatched.at(span)),
        (_, span) => Err(FormulaFault::MissingOperator.at(span)),
    }
}

fn level(operator: Operator) -> Level {
    match operator {
        Operator::Or => Level::Or,
        Operator::And => Level::And,
        Operator::Add | Operator::Subtract => Level::Sum,
        Operator::Multiply | Operator::Divide => Level::Product,
        Operator::Power => Level::Power,
        _ => Level::Comparison,
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> (Token<'a>, Range<usize>) {
        self.tokens.last().cloned().unwrap_or((Token::End, 0..0))
    }

    fn take(&mut self) -> (Token<'a>, Range<usize>) {
        let next = self.peek();
        self.tokens.pop_if(|token| token.0 != Token::End);
        self.spellings.push(next.0.spelling());
        next
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn above(&mut self, floor: Level) -> Result<Expression, FormulaError> {
        if self.depth > MAX_DEPTH {
            return Err(FormulaFault::TooDeep.at(self.peek().1));
        }
        self.depth += 1;
        let (mut left, mut last) = (self.operand()?, Level::Anything);
        while let (Token::Operator(operator), span) = self.peek()
            && level(operator) > floor
        {
            if (last, level(operator)) == (Level::Comparison, Level::Comparison) {
                return Err(FormulaFault::Chained.at(span));
            }
            self.take();
            last = level(operator);
            // Powers group from the right.
            left = left.then(operator, self.above(last.min(Level::Product))?);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Expression, FormulaError> {
        match self.take() {
            (Token::Number(value), _) => Ok(Expression::Number(value)),
            (Token::Operator(Operator::Add), _) => self.above(Level::Product),
            (Token::Operator(Operator::Subtract), _) => {
                Ok(self.above(Level::Product)?.through(Unary::NEGATION))
            }
            (Token::Open, open) => {
                let inner = self.above(Level::Anything)?;
                self.close(open).map(|()| inner)
            }
            (Token::Name(name), span) if self.peek().0 == Token::Open => self.call(name, span),
            (Token::Name(name), span) => self.named(name, span),
            (_, span) => Err(FormulaFault::MissingValue.at(span)),
        }
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), FormulaError> {
        match self.take() {
            (Token::Close, _) => Ok(()),
            (Token::End, _) => Err(FormulaFault::Unmatched.at(open)),
            (_, span) => Err(FormulaFault::MissingOperator.at(span)),
        }
    }

    /// The user's constants come before ours, so that a new one of ours breaks no case.
    fn named(&mut self, name: &str, span: Range<usize>) -> Result<Expression, FormulaError> {
        if let Some(k) = VARIABLES.iter().position(|&variable| variable == name) {
            self.uses[k].get_or_insert(span);
            return Ok(Expression::Variable(k));
        }
        let built_in = match name {
            "pi" | "Pi" | "PI" | "π" => Some(PI),
            "e" => Some(E),
            _ => None,
        };
        if let Some(value) = self.constants.get(name).copied().or(built_in) {
            self.spellings.pop();
            self.spellings.push(Token::Number(value).spelling());
            return Ok(Expression::Number(value));
        }
        let known = self.constants.keys().map(String::as_str).chain(VARIABLES).chain(["pi"]);
        let hint = match text::nearest(name, known) {
            _ if function(name).is_some() => format!("write {name}(…)"),
            Some(known) => format!("did you mean `{known}`?"),
            None => "define it in [constants], above any constant that uses it".to_owned(),
        };
        Err(FormulaFault::UnknownName { name: name.to_owned(), hint }.at(span))
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Expression, FormulaError> {
        let Some(function) = function(name) else {
            self.named(name, span.clone()).map_err(|_| {
                let hint = text::hint(name, FUNCTIONS.map(|function| function.0));
                FormulaFault::UnknownFunction { name: name.to_owned(), hint }.at(span)
            })?;
            return Err(FormulaFault::MissingOperator.at(self.peek().1));
        };
        let open = self.take().1;
        let mut arguments = vec![self.above(Level::Anything)?];
        while self.peek().0 == Token::Comma {
            self.take();
            arguments.push(self.above(Level::Anything)?);
        }
        self.close(open)?;
        let found = arguments.len();
        let joined =
            |operator, all: Vec<Expression>| all.into_iter().reduce(|a, b| a.then(operator, b));
        let (made, expected) = match function {
            Function::One(f) => {
                (arguments.pop().filter(|_| found == 1).map(|x| x.through(f)), "1 argument")
            }
            Function::Two(operator) => {
                (joined(operator, arguments).filter(|_| found == 2), "2 arguments")
            }
            Function::Many(operator) => {
                (joined(operator, arguments).filter(|_| found >= 2), "2 arguments or more")
            }
            Function::If => (arguments.try_into().ok().map(Expression::choice), "3 arguments"),
        };
        made.ok_or_else(|| {
            FormulaFault::Arguments { name: name.to_owned(), expected, found }.at(span)
        })
    }
}

fn function(name: &str) -> Option<Function> {
    FUNCTIONS
        .iter()
        .find(|function| function.0.eq_ignore_ascii_case(name))
        .map(|function| function.1)
}
