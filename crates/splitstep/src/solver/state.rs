//! The whole state of a run, outside its solver.

use std::ops::Range;

use overset::{Composite, Status};

use crate::Error;
use crate::fields::{TimeLevels, Variable};
use crate::time_step::{CflEstimate, Clock, Treatment};

/// The layout of the numbers. A change to it needs a new version, and a migration from this one.
const VERSION: f64 = 1.0;
/// The numbers that say what grid a state belongs to.
const SIGNATURE: usize = 5;
/// Those, and the clock.
const HEADER: usize = SIGNATURE + 11;
/// The slots of a field that are gathered at a time.
const PART: usize = 1 << 17;
/// The one array of a state that was made from its numbers alone.
const UNNAMED: &str = "numbers";

/// All that a [`Solver`](crate::Solver) remembers: two levels of the flow, the time, the step,
/// and the motion of its bodies.
/// A solver of the same case that [restores](crate::Solver::restore) it goes on bit for bit.
///
/// On a divided grid it is one rank's part. [`Solver::whole_state`](crate::Solver::whole_state)
/// serves any number of ranks.
#[derive(Clone, Debug)]
pub struct State {
    numbers: Vec<f64>,
    /// The name and the length of each array, in the order of the numbers.
    arrays: Vec<(String, usize)>,
}

/// One array of a [whole state](crate::Solver::whole_state).
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArrayLayout {
    /// As in [`State::arrays`].
    pub name: String,
    /// Its length on one rank alone.
    pub len: usize,
    /// The parts of it that make up this rank's array.
    pub held: Vec<Range<usize>>,
}

/// Names only label the numbers.
impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.numbers == other.numbers
    }
}

impl State {
    /// A state from its [numbers](Self::numbers). They are checked when it is restored.
    pub fn from_numbers(numbers: Vec<f64>) -> Self {
        Self { arrays: vec![(UNNAMED.to_owned(), numbers.len())], numbers }
    }

    /// A state from its [arrays](Self::arrays), in any order. They are checked when it is restored.
    pub fn from_arrays(
        arrays: impl IntoIterator<Item = (impl Into<String>, impl AsRef<[f64]>)>,
    ) -> Self {
        let mut given: Vec<(String, _)> =
            arrays.into_iter().map(|(name, values)| (name.into(), values)).collect();
        given.sort_by_cached_key(|(name, _)| names(3).position(|known| known == *name));
        let parts: Vec<_> = given.iter().map(|(_, values)| values.as_ref()).collect();
        let numbers = parts.concat();
        let arrays = given.into_iter().map(|(name, values)| (name, values.as_ref().len()));
        Self { numbers, arrays: arrays.collect() }
    }

    /// The name and the values of each array. End to end, they are the [numbers](Self::numbers).
    ///
    /// | Name | Holds |
    /// |---|---|
    /// | `grid` | The format, and a signature of the grid |
    /// | `clock` | The step count, the time, and what chooses the next step |
    /// | `u`, `v`, `w`, `p` | The velocity (`w` in 3D only) and the kinematic pressure |
    /// | `u_tendency`, … | The explicit terms of ∂u/∂t |
    /// | `previous_u`, … | All these fields, one step earlier |
    /// | `bodies` | The motion of the bodies: empty if none moves |
    ///
    /// A state made [from numbers](Self::from_numbers) has the one array `numbers`.
    pub fn arrays(&self) -> impl Iterator<Item = (&str, &[f64])> {
        let mut rest = &self.numbers[..];
        (self.arrays.iter())
            .map(move |(name, len)| (name.as_str(), rest.split_off(..*len).unwrap_or_default()))
    }

    /// The state as one list, to be stored.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The part of the numbers that is the flow. In Stokes flow without data, a fixed step maps it
    /// linearly: the map whose spectrum decides stability.
    #[doc(hidden)]
    pub fn flow_mut(&mut self) -> &mut [f64] {
        self.numbers.get_mut(HEADER..).unwrap_or_default()
    }

    pub(crate) fn of<const D: usize>(
        grid: &Composite<D>,
        clock: &Clock,
        levels: &TimeLevels<D>,
        motion: &[f64],
    ) -> Self {
        let mut numbers = Self::header(grid, clock);
        let arrays = held_lengths(grid, motion.len());
        numbers.reserve_exact(total(&arrays) - HEADER);
        for field in fields(levels) {
            for part in grid.held().map(|slots| &field[slots]) {
                algebra::parallel::extend(&mut numbers, part.len(), |k| part[k]);
            }
        }
        numbers.extend(motion);
        Self { numbers, arrays }
    }

    /// How many numbers one rank alone would have, and those numbers in parts, each within one array.
    pub(crate) fn whole<'a, const D: usize>(
        grid: &'a Composite<D>,
        clock: &Clock,
        levels: &'a TimeLevels<D>,
        motion: Vec<f64>,
    ) -> (usize, impl Iterator<Item = Vec<f64>> + use<'a, D>) {
        let parts = fields(levels).flat_map(|field| {
            let starts = (0..field.len()).step_by(PART);
            starts.map(|start| grid.gathered(field, start..field.len().min(start + PART)))
        });
        let len = Self::layout(grid, motion.len()).iter().map(|array| array.len).sum();
        let header = Self::header(grid, clock);
        let header = [header[..SIGNATURE].to_vec(), header[SIGNATURE..].to_vec()];
        (len, header.into_iter().chain(parts).chain([motion]))
    }

    /// The arrays of a whole state that has so many numbers of `motion`.
    pub(crate) fn layout<const D: usize>(grid: &Composite<D>, motion: usize) -> Vec<ArrayLayout> {
        let replicated = |len: usize| (len, std::iter::once(0..len).collect());
        let array = |name: String| {
            let (len, held) = match name.as_str() {
                "grid" => replicated(SIGNATURE),
                "clock" => replicated(HEADER - SIGNATURE),
                "bodies" => replicated(motion),
                _ => (grid.slots(), grid.held().collect()),
            };
            ArrayLayout { name, len, held }
        };
        names(D).map(array).collect()
    }

    fn header<const D: usize>(grid: &Composite<D>, clock: &Clock) -> Vec<f64> {
        let Clock { steps, time, last, planned, treatment, driven_speed, exceeded, estimate } =
            *clock;
        let CflEstimate { speed, explicit_rate, advective_rate, unresolved } = estimate;
        let mut numbers = Vec::from(signature(grid));
        numbers.extend([
            steps as f64,
            time,
            last,
            planned,
            f64::from(treatment == Treatment::Implicit),
        ]);
        numbers.extend([driven_speed, exceeded, speed, explicit_rate, advective_rate, unresolved]);
        numbers
    }

    /// The clock and the last so many numbers, which are those of the `motion`, if it fits the grid.
    pub(crate) fn check<const D: usize>(
        &self,
        grid: &Composite<D>,
        motion: usize,
    ) -> Result<(Clock, &[f64]), Error> {
        let refuse = |reason: String| Err(Error::State { reason });
        let arrays = held_lengths(grid, motion);
        if !matches!(&self.arrays[..], [(name, _)] if name == UNNAMED) {
            if let Some((name, len)) = arrays.iter().find(|array| !self.arrays.contains(array)) {
                return refuse(format!("it has no array {name:?} of {len} numbers"));
            }
            if let Some((name, _)) = self.arrays.iter().find(|array| !arrays.contains(array)) {
                return refuse(format!("this solver has no use for its array {name:?}"));
            }
        }
        let (found, expected) = (self.numbers.len(), total(&arrays));
        let Some((header, flow)) =
            self.numbers.split_first_chunk::<HEADER>().filter(|_| found == expected)
        else {
            return Err(misfit(found, expected));
        };
        if header[0] != VERSION {
            return refuse(format!("its format is {} and not {VERSION}", header[0]));
        }
        if header[..SIGNATURE] != signature(grid) {
            return refuse("it belongs to another grid".to_owned());
        }
        let place = self.numbers.iter().position(|number| !number.is_finite());
        if let (place, 1.0) = grid.ranks().worst(place.map_or((0, 0.0), |place| (place, 1.0))) {
            return refuse(format!("its number {place} is not finite"));
        }
        let [_, _, _, _, _, steps, time, last, planned, implicit, driven_speed, exceeded, ..] =
            *header;
        let [.., speed, explicit_rate, advective_rate, unresolved] = *header;
        if header.iter().any(|&number| number < 0.0) || planned == 0.0 || steps.fract() != 0.0 {
            return refuse(format!(
                "its clock is damaged: step {steps}, time {time}, size {planned}"
            ));
        }
        let treatment = if implicit == 0.0 { Treatment::Explicit } else { Treatment::Implicit };
        let estimate = CflEstimate { speed, explicit_rate, advective_rate, unresolved };
        let steps = steps as usize;
        let clock =
            Clock { steps, time, last, planned, treatment, driven_speed, exceeded, estimate };
        Ok((clock, &flow[flow.len() - motion..]))
    }

    /// Copies the flow of a checked state.
    pub(crate) fn unpack<const D: usize>(&self, grid: &Composite<D>, levels: &mut TimeLevels<D>) {
        let mut rest = &self.numbers[HEADER..];
        for level in [&mut levels.now, &mut levels.before] {
            for variable in Variable::all(D) {
                for slots in grid.held() {
                    let part;
                    (part, rest) = rest.split_at(slots.len());
                    level[variable][slots].copy_from_slice(part);
                }
            }
        }
        // A failed step may have left anything in the slots that no step sets.
        for variable in Variable::all(D) {
            grid.update(&mut levels.next[variable], |_, value| *value = 0.0);
        }
    }
}

/// The names of the arrays, in the order of the numbers.
fn names(dimensions: usize) -> impl Iterator<Item = String> {
    let level =
        move |prefix| Variable::all(dimensions).map(move |v| format!("{prefix}{}", v.name()));
    let fields = ["", "previous_"].into_iter().flat_map(level);
    ["grid".into(), "clock".into()].into_iter().chain(fields).chain(["bodies".into()])
}

/// The fields of the two levels that are stored, in that order.
fn fields<const D: usize>(levels: &TimeLevels<D>) -> impl Iterator<Item = &[f64]> {
    let stored = [&levels.now, &levels.before].into_iter();
    stored.flat_map(|level| Variable::all(D).map(move |variable| &level[variable]))
}

/// The name and the length of each of this rank's arrays.
fn held_lengths<const D: usize>(grid: &Composite<D>, motion: usize) -> Vec<(String, usize)> {
    let arrays = State::layout(grid, motion).into_iter();
    arrays.map(|array| (array.name, array.held.iter().map(Range::len).sum())).collect()
}

fn total(arrays: &[(String, usize)]) -> usize {
    arrays.iter().map(|array| array.1).sum()
}

fn misfit(found: usize, expected: usize) -> Error {
    Error::State { reason: format!("it has {found} numbers where this solver needs {expected}") }
}

/// The holes and the extent of a grid tell it from others of its size. The extent is rounded, to
/// survive the sines of another machine.
fn signature<const D: usize>(grid: &Composite<D>) -> [f64; SIGNATURE] {
    let ends = grid
        .blocks()
        .iter()
        .flat_map(|block| block.grid().axes())
        .map(|axis| axis.low().abs() + axis.length());
    let begins_run = |pair: &[Status; 2]| pair[0] != Status::Active && pair[1] == Status::Active;
    let starts = (1..).zip(grid.status().array_windows()).filter(|pair| begins_run(pair.1));
    let runs = starts.fold(0_u32, |hash, (start, _)| hash.wrapping_mul(31).wrapping_add(start));
    [
        VERSION,
        D as f64,
        grid.order().width() as f64,
        f64::from(runs),
        f64::from(ends.sum::<f64>() as f32),
    ]
}
