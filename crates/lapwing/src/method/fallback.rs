//! Going on to the next method when the choice of `auto` fails.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::choice::{choose, ranked};
use super::memory::{self, Bytes, Files};
use super::prepare::{Prepare, Unready};
use super::scheme::Scheme;
use super::solver::Solver;
use crate::case::{Method, ParsedCase};
use crate::error::Error;

/// A method that `auto` tried and gave up.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailedMethod {
    /// Which.
    pub method: Method,
    /// What went wrong.
    pub cause: String,
}

/// The scheme in use, and the methods that were given up before it.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub(crate) scheme: Scheme,
    pub(crate) failed: Vec<FailedMethod>,
}

/// A solver that can take its first step.
pub(crate) struct Ready<const D: usize> {
    pub(crate) choice: Choice,
    pub(crate) solver: Box<dyn Solver<D>>,
    pub(crate) memory: Bytes,
}

impl Choice {
    pub(crate) fn first<const D: usize>(case: &ParsedCase<D>) -> Result<Self, Error> {
        Ok(Self { scheme: choose(case, None)?, failed: Vec::new() })
    }

    /// The scheme of a checkpoint, unless its method has been given up since it was written.
    pub(crate) fn resumed<const D: usize>(
        mut self,
        case: &ParsedCase<D>,
        stored: &Self,
    ) -> Result<Self, Error> {
        if self.has_given_up(stored.scheme.method) {
            return Ok(self);
        }
        for failure in stored.failed.iter().filter(|_| case.solve.method.is_none()) {
            if !self.has_given_up(failure.method) {
                self.failed.push(failure.clone());
            }
        }
        Ok(Self { scheme: choose(case, Some(stored.scheme))?, ..self })
    }

    /// Whether `auto` would take this method now. It need not have taken that of a checkpoint.
    pub(crate) fn is_automatic<const D: usize>(&self, case: &ParsedCase<D>) -> bool {
        self.untried(case).next() == Some(self.scheme.method)
    }

    /// Builds the solver, or that of the next method which takes the case. If none does, the first
    /// refusal stands.
    pub(crate) fn prepare<const D: usize>(
        self,
        case: &Arc<ParsedCase<D>>,
        prepare: Prepare<D>,
        files: Files,
    ) -> Result<Ready<D>, Error> {
        let attempt = || {
            let estimate = case.comm.agree(memory::check(case, self.scheme, files))?;
            let solver = prepare(case, self.scheme)?;
            Ok((estimate.bytes(case, solver.grids().points as f64), solver))
        };
        match attempt() {
            Ok((memory, solver)) => Ok(Ready { choice: self, solver, memory }),
            Err(Unready::Case(error)) => Err(error),
            Err(Unready::Method(error)) => match self.next(case, &error) {
                Some(next) => next.prepare(case, prepare, files).map_err(|_| error),
                None => Err(error),
            },
        }
    }

    /// The solver that takes over from one whose iteration has failed; or else that error, with
    /// what became of the other methods.
    pub(crate) fn replace<const D: usize>(
        &self,
        case: &Arc<ParsedCase<D>>,
        prepare: Prepare<D>,
        files: Files,
        error: Error,
    ) -> Result<Ready<D>, Error> {
        let mut others = self.failed.clone();
        if let Some(next) = self.next(case, &error) {
            let method = next.scheme.method;
            match next.prepare(case, prepare, files) {
                Ok(ready) => return Ok(ready),
                Err(refusal) => others.push(FailedMethod::new(method, &refusal)),
            }
        }
        if others.is_empty() {
            return Err(error);
        }
        let others: Vec<_> = others.iter().map(FailedMethod::to_string).collect();
        let message = format!("by {}, {error}\n{}", self.scheme.method, others.join("\n"));
        Err(Error::new(error.kind(), message))
    }

    fn next<const D: usize>(&self, case: &ParsedCase<D>, error: &Error) -> Option<Self> {
        let mut next = self.clone();
        next.failed.push(FailedMethod::new(self.scheme.method, error));
        let method = next.untried(case).next()?;
        Some(Self { scheme: Scheme::latest(method, case.solve.order), ..next })
    }

    /// None, if the case names its method.
    fn untried<const D: usize>(&self, case: &ParsedCase<D>) -> impl Iterator<Item = Method> {
        ranked(case).filter(|&method| case.solve.method.is_none() && !self.has_given_up(method))
    }

    fn has_given_up(&self, method: Method) -> bool {
        self.failed.iter().any(|failure| failure.method == method)
    }
}

impl FailedMethod {
    /// A message ends with a remedy, which is not needed once another method has taken over.
    fn new(method: Method, error: &Error) -> Self {
        let message = error.to_string();
        let line = message.lines().next().unwrap_or_default();
        Self { method, cause: line.rsplit_once(": ").map_or(line, |parts| parts.0).to_owned() }
    }
}

impl fmt::Display for FailedMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} failed: {}", self.method, self.cause)
    }
}
