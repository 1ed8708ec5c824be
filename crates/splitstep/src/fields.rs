//! The fields of the flow at one time level, and the three levels of a step.

use std::array::from_fn;
use std::ops::{Index, IndexMut};

use grid_core::Point;

/// The Cartesian components of a vector, each with a value in every slot.
pub(crate) type Vector<const D: usize> = [Vec<f64>; D];

/// One array of a [`TimeLevel`]. A [`State`](crate::State) stores and restores each by its name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Variable {
    Velocity(usize),
    Pressure,
    Tendency(usize),
}

impl Variable {
    /// In the order of [`State::numbers`](crate::State::numbers), which must not change.
    pub(crate) fn all(dimensions: usize) -> impl Iterator<Item = Self> {
        let components = |variable: fn(usize) -> Self| (0..dimensions).map(variable);
        components(Self::Velocity).chain([Self::Pressure]).chain(components(Self::Tendency))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Velocity(m) => ["u", "v", "w"][m],
            Self::Pressure => "p",
            Self::Tendency(m) => ["u_tendency", "v_tendency", "w_tendency"][m],
        }
    }
}

#[derive(Debug)]
pub(crate) struct TimeLevel<const D: usize> {
    pub(crate) velocity: Vector<D>,
    pub(crate) pressure: Vec<f64>,
    /// The terms of ∂u/∂t that are advanced explicitly.
    pub(crate) tendency: Vector<D>,
}

impl<const D: usize> TimeLevel<D> {
    pub(crate) fn at_rest(slots: usize) -> Self {
        let vector = || from_fn(|_| vec![0.0; slots]);
        Self { velocity: vector(), pressure: vec![0.0; slots], tendency: vector() }
    }

    /// The velocity and the pressure.
    pub(crate) fn flow_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.velocity.iter_mut().chain([&mut self.pressure])
    }
}

impl<const D: usize> Index<Variable> for TimeLevel<D> {
    type Output = [f64];

    fn index(&self, variable: Variable) -> &[f64] {
        match variable {
            Variable::Velocity(m) => &self.velocity[m],
            Variable::Pressure => &self.pressure,
            Variable::Tendency(m) => &self.tendency[m],
        }
    }
}

impl<const D: usize> IndexMut<Variable> for TimeLevel<D> {
    fn index_mut(&mut self, variable: Variable) -> &mut [f64] {
        match variable {
            Variable::Velocity(m) => &mut self.velocity[m],
            Variable::Pressure => &mut self.pressure,
            Variable::Tendency(m) => &mut self.tendency[m],
        }
    }
}

/// The two levels that a step starts from, and the one that it makes. A failed step spoils only
/// the last.
#[derive(Debug)]
pub(crate) struct TimeLevels<const D: usize> {
    pub(crate) before: TimeLevel<D>,
    pub(crate) now: TimeLevel<D>,
    pub(crate) next: TimeLevel<D>,
}

impl<const D: usize> TimeLevels<D> {
    pub(crate) fn at_rest(slots: usize) -> Self {
        let [before, now, next] = from_fn(|_| TimeLevel::at_rest(slots));
        Self { before, now, next }
    }

    pub(crate) fn accept(&mut self) {
        std::mem::swap(&mut self.before, &mut self.now);
        std::mem::swap(&mut self.now, &mut self.next);
    }
}

pub(crate) fn parts<const D: usize>(vector: &mut Vector<D>) -> [&mut [f64]; D] {
    vector.each_mut().map(Vec::as_mut_slice)
}

#[inline(always)]
pub(crate) fn at<const D: usize>(vector: &Vector<D>, slot: usize) -> Point<D> {
    from_fn(|m| vector[m][slot])
}

/// Adds `factor · along` to the vector in a slot.
#[inline(always)]
pub(crate) fn add_at<const D: usize>(
    vector: &mut Vector<D>,
    slot: usize,
    factor: f64,
    along: Point<D>,
) {
    (0..D).for_each(|m| vector[m][slot] += factor * along[m]);
}
