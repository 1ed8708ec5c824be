//! The one interface to every method.

use std::fmt;
use std::sync::Arc;

use grid_core::{Point, compiled_once};
use overset::Composite;

use crate::gcr::Gcr;
use crate::iteration::Iteration;
use crate::preconditioner::Preconditioner;
use crate::system::System;
use crate::{BoundaryNode, Method, Report, SetupError, SolveError, Tolerance};

/// Solves Δu − σu = f on a composite grid, at the order that the grid was built for.
///
/// If constants solve the homogeneous problem, it solves Δu + β = f with Σu = 0 over the active
/// nodes: the bordered system of Henshaw and Petersson (2001, section 1.3), with β left out of
/// the boundary conditions and the interpolation.
pub struct Solver<const D: usize> {
    pub(crate) system: System<D>,
    pub(crate) preconditioner: Preconditioner<D>,
    pub(crate) gcr: Gcr,
    /// Zero in every slot but those of the equations.
    pub(crate) residual: Vec<f64>,
    pub(crate) tolerance: Tolerance,
    /// The fewest and the most.
    pub(crate) iterations: [usize; 2],
}

impl<const D: usize> Solver<D> {
    /// The grid.
    pub fn grid(&self) -> &Arc<Composite<D>> {
        &self.system.grid
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.preconditioner.method()
    }

    /// Changes σ, for far less than the cost of a new solver, and with the same results.
    ///
    /// # Errors
    /// If it is negative or not finite, or a matrix cannot be factored.
    pub fn set_shift(&mut self, shift: f64) -> Result<(), SetupError> {
        compiled_once!(Solver::shift_to, fn(&mut Solver<D>, f64) -> Result<(), SetupError>)(
            self, shift,
        )
    }

    fn shift_to(&mut self, shift: f64) -> Result<(), SetupError> {
        crate::error::check("shift", shift)?;
        self.system.shift = shift;
        self.preconditioner.update_shift(&self.system)
    }

    /// The nodes at which boundary conditions hold, as far as this rank holds them.
    pub fn boundary_nodes(&self) -> impl Iterator<Item = BoundaryNode<D>> {
        self.system.boundary.nodes(&self.system.grid)
    }

    /// A right side: f in the slots of the active nodes, and g in the
    /// [`datum`](BoundaryNode::datum) slots. Where Dirichlet sides meet, the later one wins.
    /// Among ranks, g is read in the halo too.
    pub fn right_side(
        &self,
        f: impl Fn(Point<D>) -> f64,
        g: impl Fn(&BoundaryNode<D>) -> f64,
    ) -> Vec<f64> {
        let mut values = vec![0.0; self.grid().slots()];
        for run in self.system.equations.iter() {
            let block = &self.grid().blocks()[run.block];
            run.nodes().for_each(|(node, slot)| values[slot] = f(block.position(node)));
        }
        self.boundary_nodes().for_each(|node| values[node.datum] = g(&node));
        values
    }

    /// Solves for a [right side](Self::right_side), starting from `solution` unless zero is a
    /// better start. Sets every node in use, and the ghosts that the equations read.
    ///
    /// Keeps nothing from one solve to the next, and on one rank allocates nothing.
    ///
    /// # Errors
    /// If a slice does not fit the grid, the data are not finite, or the tolerance is not reached.
    pub fn solve(
        &mut self,
        right_side: &[f64],
        solution: &mut [f64],
    ) -> Result<Report, SolveError> {
        compiled_once!(
            Solver::iterate,
            fn(&mut Solver<D>, &[f64], &mut [f64]) -> Result<Report, SolveError>
        )(self, right_side, solution)
    }

    fn iterate(&mut self, right_side: &[f64], solution: &mut [f64]) -> Result<Report, SolveError> {
        let slots = self.grid().slots();
        for (name, found) in [("right side", right_side.len()), ("solution", solution.len())] {
            if found != slots {
                return Err(SolveError::Length { name, found, slots });
            }
        }
        let Self { system, preconditioner, gcr, residual, .. } = self;
        Iteration {
            system,
            preconditioner,
            gcr,
            residual,
            right_side,
            solution,
            beta: 0.0,
            scale: 1.0,
        }
        .run(self.tolerance, self.iterations)
    }
}

impl<const D: usize> fmt::Debug for Solver<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Solver"))
            .field("method", &self.method())
            .field("equations", &self.system.equations.count())
            .finish_non_exhaustive()
    }
}
