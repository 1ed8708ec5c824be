//! What a checkpoint holds, and whether it fits a case.
//!
//! Its description is JSON, which names its arrays: `state/NAME` for each array of the solver, and
//! `residuals/NAME`, `probes/NAME` and so on for each column of a history.

mod description;
mod format_1;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use flow_io::Checkpoint;
use splitstep::{ArrayLayout, State};

use super::frames::FrameRecord;
use super::history::Histories;
use super::schedule::ROUNDING;
use super::state::Run;
use crate::case::{Goal, Identity, ParsedCase};
use crate::error::{Error, Failure, Mismatch};
use crate::method::Choice;
use crate::output::file::File;
use crate::output::table::History;
use description::{Description, FORMAT};

/// A checkpoint that fits its case.
pub(super) struct Restart {
    pub(super) choice: Choice,
    description: Description,
    checkpoint: Checkpoint,
}

impl<const D: usize> Run<D> {
    pub(super) fn write_checkpoint(&self, path: &Path, frames: FrameRecord) -> Result<(), Error> {
        let mut arrays: Vec<_> =
            self.solver.state_layout().iter().map(|array| (state_name(array), array.len)).collect();
        let mut columns = Vec::new();
        for history in History::ALL {
            for (name, values) in self.histories.recorded(history).columns() {
                arrays.push((column_name(history, name), values.len()));
                columns.push(Cow::from(values));
            }
        }
        let (arrays, lengths): (_, Vec<_>) = arrays.into_iter().unzip();
        let description = serde_json::json!(Description {
            format: FORMAT,
            case: identity(&self.case),
            scheme: self.choice.scheme.into(),
            failed_methods: self.choice.failed.clone(),
            arrays,
            frames,
            warnings: self.warnings.clone(),
        });
        let mut state = self.solver.state_parts();
        let written = self.case.comm.is_first().then(|| {
            let parts = state.by_ref().map(Cow::from).chain(columns);
            Checkpoint::write_from(path, &description.to_string(), lengths.into_iter(), parts)
        });
        // The ranks send all their parts, even if the first can write no more.
        state.for_each(drop);
        self.case.comm.agree(written.transpose().map_err(Error::from))?;
        tracing::debug!(step = self.histories.steps(), "wrote the checkpoint");
        Ok(())
    }
}

impl Restart {
    /// Nothing, if the run was killed before its first checkpoint.
    pub(super) fn read<const D: usize>(
        folder: &Path,
        was_cut_short: bool,
        case: &ParsedCase<D>,
    ) -> Result<Option<Self>, Error> {
        let path = folder.join(File::Checkpoint.name());
        if !path.exists() {
            let missing = || Failure::NoCheckpoint(folder.to_owned()).into();
            return was_cut_short.then_some(None).ok_or_else(missing);
        }
        let checkpoint = Checkpoint::open(path)?;
        Self::fitted(checkpoint, case).map(Some).map_err(|reason| refusal(folder, reason))
    }

    fn fitted<const D: usize>(
        checkpoint: Checkpoint,
        case: &ParsedCase<D>,
    ) -> Result<Self, Mismatch> {
        let json: serde_json::Value =
            serde_json::from_str(checkpoint.description()).map_err(|_| Mismatch::Contents)?;
        let description: Option<Description> = match json["format"].as_u64() {
            Some(format_1::FORMAT) => format_1::description(json),
            Some(format) if format > FORMAT => return Err(Mismatch::Newer(format)),
            _ => serde_json::from_value(json).ok(),
        };
        let description = description.ok_or(Mismatch::Contents)?;
        let (then, now) = (&description.case, &identity(case));
        if let Some(key) = then.keys().chain(now.keys()).find(|&key| then.get(key) != now.get(key))
        {
            let [then, now] =
                [then, now].map(|all| all.get(key).map_or("not given", String::as_str).to_owned());
            return Err(Mismatch::Key { key: key.clone(), then, now });
        }
        let scheme = description.scheme.known()?;
        if let Some(named) = case.solve.method.filter(|&named| named != scheme.method) {
            let [then, now] = [scheme.method, named].map(|method| method.to_string());
            return Err(Mismatch::Key { key: "solve.method".to_owned(), then, now });
        }
        let choice = Choice { scheme, failed: description.failed_methods.clone() };
        Ok(Self { choice, description, checkpoint })
    }

    /// Puts a new run where the stored one was, and gives the frames written by then. A steady
    /// iteration starts again, and repeats its steps bit for bit.
    pub(super) fn restore<const D: usize>(
        mut self,
        folder: &Path,
        run: &mut Run<D>,
    ) -> Result<FrameRecord, Error> {
        let Goal::Until(end) = run.case.solve.goal else { return Ok(FrameRecord::default()) };
        let refuse = |reason| refusal(folder, reason);
        let histories = run.case.comm.agree(self.histories(&run.case).map_err(refuse))?;
        if histories.time() > end * (1.0 + ROUNDING) {
            return Err(refuse(Mismatch::Past { time: histories.time(), end }));
        }
        // The flow at time zero is made again, with its frame.
        if histories.steps() == 0 {
            return Ok(FrameRecord::default());
        }
        let state = run.case.comm.agree(self.state(run.solver.state_layout()).map_err(refuse))?;
        run.solver.restore(&state).map_err(|error| refuse(Mismatch::State(error)))?;
        (run.histories, run.warnings) = (histories, self.description.warnings);
        Ok(self.description.frames)
    }

    fn histories<const D: usize>(&mut self, case: &ParsedCase<D>) -> Result<Histories, Mismatch> {
        if self.description.format == format_1::FORMAT {
            return format_1::histories(&mut self.checkpoint, case);
        }
        let numbers: BTreeMap<_, _> = self.description.arrays.iter().zip(0..).collect();
        let (mut histories, mut steps) = (Histories::new(case), None);
        for history in History::ALL {
            for (name, values) in &mut histories.recorded_mut(history).columns {
                let number = numbers.get(&column_name(history, name)).ok_or(Mismatch::Contents)?;
                *values = self.checkpoint.array(*number)?;
                if *steps.get_or_insert(values.len()) != values.len() {
                    return Err(Mismatch::Contents);
                }
            }
        }
        Ok(histories)
    }

    /// This rank's part of the solver's state.
    fn state(&mut self, layout: Vec<ArrayLayout>) -> Result<State, Mismatch> {
        let lengths = self.checkpoint.lengths();
        let place = |array: &ArrayLayout| {
            let wanted = state_name(array);
            let number = self.description.arrays.iter().position(|name| *name == wanted)?;
            (lengths.get(number) == Some(&array.len)).then_some((number, 0))
        };
        let places = match self.description.format {
            format_1::FORMAT => format_1::state_places(&layout, &lengths),
            _ => layout.iter().map(place).collect(),
        };
        let read = |(array, (number, start)): (ArrayLayout, (usize, usize))| {
            let shifted = |part: &Range<usize>| start + part.start..start + part.end;
            let parts: Vec<_> = array.held.iter().map(shifted).collect();
            self.checkpoint.parts(number, &parts).map(|values| (array.name, values))
        };
        let arrays = layout.into_iter().zip(places.ok_or(Mismatch::Grids)?).map(read);
        Ok(State::from_arrays(arrays.collect::<Result<Vec<_>, _>>()?))
    }
}

fn state_name(array: &ArrayLayout) -> String {
    format!("state/{}", array.name)
}

fn column_name(history: History, column: &str) -> String {
    format!("{}/{column}", history.name())
}

fn identity<const D: usize>(case: &ParsedCase<D>) -> Identity {
    let is_steady = case.solve.goal == Goal::Steady;
    case.identity
        .clone()
        .into_iter()
        .chain([("solve.steady".into(), is_steady.to_string())])
        .collect()
}

fn refusal(folder: &Path, reason: Mismatch) -> Error {
    Failure::Unresumable { folder: folder.to_owned(), reason }.into()
}
