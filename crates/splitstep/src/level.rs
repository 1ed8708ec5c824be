//! The flow at one time.

use std::array::from_fn;
use std::ops::{Index, IndexMut};

use crate::space::{Space, Vector};

/// One array of a [`Level`]. A [`State`](crate::State) stores and restores each by its name.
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
pub(crate) struct Level<const D: usize> {
    pub(crate) velocity: Vector<D>,
    pub(crate) pressure: Vec<f64>,
    /// The terms of ∂u/∂t that are advanced explicitly.
    pub(crate) rate: Vector<D>,
}

impl<const D: usize> Level<D> {
    pub(crate) fn at_rest(space: &Space<D>) -> Self {
        let vector = || from_fn(|_| space.zeros());
        Self { velocity: vector(), pressure: space.zeros(), rate: vector() }
    }

    /// The velocity and the pressure.
    pub(crate) fn flow_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.velocity.iter_mut().chain([&mut self.pressure])
    }
}

impl<const D: usize> Index<Variable> for Level<D> {
    type Output = [f64];

    fn index(&self, variable: Variable) -> &[f64] {
        match variable {
            Variable::Velocity(m) => &self.velocity[m],
            Variable::Pressure => &self.pressure,
            Variable::Tendency(m) => &self.rate[m],
        }
    }
}

impl<const D: usize> IndexMut<Variable> for Level<D> {
    fn index_mut(&mut self, variable: Variable) -> &mut [f64] {
        match variable {
            Variable::Velocity(m) => &mut self.velocity[m],
            Variable::Pressure => &mut self.pressure,
            Variable::Tendency(m) => &mut self.rate[m],
        }
    }
}

/// The two levels that a step starts from, and the one that it makes. A failed step spoils only
/// the last.
#[derive(Debug)]
pub(crate) struct Levels<const D: usize> {
    pub(crate) before: Level<D>,
    pub(crate) now: Level<D>,
    pub(crate) next: Level<D>,
}

impl<const D: usize> Levels<D> {
    pub(crate) fn at_rest(space: &Space<D>) -> Self {
        let [before, now, next] = from_fn(|_| Level::at_rest(space));
        Self { before, now, next }
    }

    pub(crate) fn accept(&mut self) {
        std::mem::swap(&mut self.before, &mut self.now);
        std::mem::swap(&mut self.now, &mut self.next);
    }
}
