//! The MPI ranks that run one case, and how they agree that something has failed.

use std::ops::Deref;

use ranks::Ranks;

use crate::error::{Error, ErrorKind, Failure};

/// The ranks that share a case. The default is this process alone.
#[derive(Clone, Debug)]
pub struct Communicator {
    ranks: Ranks,
    on_this_machine: usize,
}

impl Communicator {
    /// All the ranks, of which so many share this machine's memory.
    pub fn new(ranks: Ranks, on_this_machine: usize) -> Self {
        Self { ranks, on_this_machine: on_this_machine.max(1) }
    }

    /// How many of the ranks are on this machine.
    pub fn on_this_machine(&self) -> usize {
        self.on_this_machine
    }

    /// This rank's share of the cores that it may use, which it divides with the ranks of its machine
    /// that have the same `binding`. Collective.
    #[doc(hidden)]
    pub fn share_of_cores(&self, cores: usize, binding: &str) -> usize {
        let own = f64::from(crc32fast::hash(binding.as_bytes()));
        let alike = self.concatenated(&[own]).0.into_iter().filter(|&key| key == own).count();
        (cores / alike.clamp(1, self.on_this_machine)).max(1)
    }

    /// Makes a failure on one rank a failure on all. Collective.
    ///
    /// # Errors
    /// That of the first rank that has one.
    pub fn agree<T>(&self, outcome: Result<T, Error>) -> Result<T, Error> {
        if self.is_alone() {
            return outcome;
        }
        let bytes = |error: &Error| [&[error.kind() as u8], error.to_string().as_bytes()].concat();
        match self.first_of(outcome.as_ref().err().map(bytes).as_deref()).as_deref() {
            Some([code, text @ ..]) => {
                Err(Error::new(ErrorKind::from_code(*code), String::from_utf8_lossy(text)))
            }
            _ => outcome,
        }
    }

    /// Refuses something that needs the whole grid in one process.
    ///
    /// # Errors
    /// If there are several ranks.
    pub fn require_one_rank(&self, what: &'static str) -> Result<(), Error> {
        match self.count() {
            1 => Ok(()),
            ranks => Err(Failure::NotDistributed { what, ranks }.into()),
        }
    }

    /// Does something on the first rank alone, and fails on all if that fails. Collective.
    pub(crate) fn on_first<T>(
        &self,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.agree(self.is_first().then(work).transpose())
    }
}

impl Default for Communicator {
    fn default() -> Self {
        Self::new(Ranks::default(), 1)
    }
}

impl Deref for Communicator {
    type Target = Ranks;

    fn deref(&self) -> &Ranks {
        &self.ranks
    }
}
