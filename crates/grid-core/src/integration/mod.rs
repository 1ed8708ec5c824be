//! Data that a grid cannot sample, such as an inlet with jumps, enter as means over its cells.
//!
//! Smooth data are left as they are: their means would cost a scheme its order. `roughness` tells the
//! two apart, looking where `events` tells it to, and `cells` takes the means.

mod cells;
mod events;
mod products;
pub mod quadrature;
mod roughness;

use std::fmt;

pub use cells::Cells;
pub use events::Event;
use roughness::Roughness;

use crate::{Condition, Grid, Point, Problem, Quantity, Side, VectorField};

/// A field in the form that the nodes of a grid may sample.
#[derive(Clone, Debug)]
pub struct Integrated<const D: usize> {
    /// The field.
    pub field: VectorField<D>,
    /// Whether its nodes hold means, so that the trapezoidal rule gives its true integral.
    pub is_averaged: bool,
    /// The place of a peak that is narrower than about two cells.
    pub narrow: Option<Point<D>>,
    /// If it holds means: where and when it is at work.
    pub events: Vec<Event<D>>,
    /// The data as they were given, if their means are too costly to be taken between the steps too.
    pub pointwise: Option<VectorField<D>>,
}

/// A peak of data that is narrower than about two cells.
#[derive(Clone, Debug, PartialEq)]
pub struct NarrowPeak {
    /// Which data, as a message names them.
    pub data: String,
    /// Where.
    pub position: Vec<f64>,
}

impl fmt::Display for NarrowPeak {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position: Vec<_> = self.position.iter().map(|x| format!("{x:.3e}")).collect();
        write!(
            f,
            "{} has a peak at ({}) that is too narrow for the grid: it enters as a mean over the \
             cells, and the flow that it drives is unresolved until the spacing is under half its width",
            self.data,
            position.join(", ")
        )
    }
}

impl<const D: usize> Integrated<D> {
    /// A field that is taken as it is.
    pub fn sampled(field: VectorField<D>) -> Self {
        Self { field, is_averaged: false, narrow: None, events: Vec::new(), pointwise: None }
    }

    /// Its narrow peak, under the name of its `data`.
    pub fn narrow_peak(&self, data: impl fmt::Display) -> Option<NarrowPeak> {
        self.narrow.map(|position| NarrowPeak { data: data.to_string(), position: position.into() })
    }
}

impl<const D: usize> Cells<D> {
    /// Judges a field in the cells whose nodes `are_used`.
    pub fn integrate(
        &self,
        field: &VectorField<D>,
        are_used: &dyn Fn([usize; D]) -> bool,
    ) -> Integrated<D> {
        let mut events = self.events(field);
        let Roughness { is_rough: is_averaged, jumps_at_end, narrow, rough_ends, height } =
            Roughness::of(self, field, &events, are_used);
        events.retain(|_| is_averaged);
        let is_costly = self.side.is_none() && field.products().is_none() && !events.is_empty();
        let pointwise = is_costly.then(|| field.clone());
        let field = match (is_averaged, jumps_at_end) {
            (true, _) => self.averaged(field, rough_ends, height),
            (false, true) => self.seen_from_inside(field),
            (false, false) => field.clone(),
        };
        Integrated { field, is_averaged, narrow, events, pointwise }
    }
}

impl<const D: usize> Problem<D> {
    /// The problem with its force and the velocities on its sides in the form that the nodes of a box
    /// may sample, and their narrow peaks. See [`Cells::corner_reach`].
    #[doc(hidden)]
    pub fn integrated(&self, grid: &Grid<D>, corner_reach: usize) -> (Self, Vec<NarrowPeak>) {
        let (mut problem, mut peaks) = (self.clone(), Vec::new());
        for side in Side::all::<D>().map(Some).chain([None]) {
            let quantity = side.map_or(Quantity::Force, Quantity::BoundaryVelocity);
            let Some(field) = self.field(quantity).ok().filter(|field| !field.is_constant()) else {
                continue;
            };
            let found =
                Cells { corner_reach, ..Cells::of(self, grid, side) }.integrate(field, &|_| true);
            peaks.extend(found.narrow_peak(quantity));
            problem = match side {
                _ if !found.is_averaged => problem,
                Some(side) => problem.with_boundary(side, Condition::Velocity(found.field)),
                None => problem.with_force(found.field),
            };
        }
        (problem, peaks)
    }
}
