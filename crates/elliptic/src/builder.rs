//! Setting up a solver: boundary conditions, shift, method and tolerance.

use std::sync::Arc;

use grid_core::{check_memory, compiled_once};
use overset::{Composite, Surface};

use crate::error::check;
use crate::gcr::{Gcr, WINDOW};
use crate::preconditioner::Preconditioner;
use crate::system::{BlockSetup, Conditions, System};
use crate::{Condition, Method, Operator, SetupError, Solver, Tolerance};

/// About what a solver on overlapping grids holds for each slot.
const BYTES_PER_SLOT: usize = 100;

/// The equation, its conditions and how to solve it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder<const D: usize> {
    grid: Arc<Composite<D>>,
    everywhere: Option<Condition>,
    conditions: Vec<(Surface, Condition)>,
    dirichlet_parts: Vec<(Surface, Vec<usize>)>,
    shift: f64,
    method: Option<Method>,
    tolerance: Tolerance,
    min_iterations: usize,
    max_iterations: usize,
}

impl<const D: usize> Solver<D> {
    /// Starts from a grid, which may be shared.
    pub fn builder(grid: impl Into<Arc<Composite<D>>>) -> Builder<D> {
        Builder::new(grid.into())
    }
}

impl<const D: usize> Builder<D> {
    fn new(grid: Arc<Composite<D>>) -> Self {
        Self {
            grid,
            everywhere: None,
            conditions: Vec::new(),
            dirichlet_parts: Vec::new(),
            shift: 0.0,
            method: None,
            tolerance: Tolerance::default(),
            min_iterations: 0,
            max_iterations: 100,
        }
    }

    /// Sets the condition on every surface that is given none of its own.
    pub fn boundaries(self, condition: Condition) -> Self {
        Self { everywhere: Some(condition), ..self }
    }

    /// Sets the condition on one side or body.
    pub fn boundary(mut self, surface: impl Into<Surface>, condition: Condition) -> Self {
        self.conditions.push((surface.into(), condition));
        self
    }

    /// Gives the nodes in these slots of a side a Dirichlet condition, whatever the rest of it has.
    #[doc(hidden)]
    pub fn dirichlet_part(mut self, surface: Surface, mut slots: Vec<usize>) -> Self {
        slots.sort_unstable();
        self.dirichlet_parts.push((surface, slots));
        self
    }

    /// Sets σ ≥ 0 in Δu − σu = f. The default is zero.
    pub fn shift(self, shift: f64) -> Self {
        Self { shift, ..self }
    }

    /// Overrides the automatic choice of method.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Sets the tolerance. The default is 1e-10, or rounding if that is larger.
    pub fn tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the fewest iterations of one solve. The default is none. With one, a march that starts
    /// each solve from the last settles, and does not wander within the tolerance.
    pub fn min_iterations(self, min_iterations: usize) -> Self {
        Self { min_iterations, ..self }
    }

    /// Sets the most iterations of one solve. The default is 100.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Discretises, and allocates and factors all that solves will need. The solver can use as
    /// many threads as the current `rayon` pool has.
    ///
    /// # Errors
    /// If a surface has no condition, a number is negative or not finite, or the method asked for
    /// does not apply.
    pub fn build(&self) -> Result<Solver<D>, SetupError> {
        compiled_once!(Builder::solver, fn(&Builder<D>) -> Result<Solver<D>, SetupError>)(self)
    }

    fn solver(&self) -> Result<Solver<D>, SetupError> {
        check("shift", self.shift)?;
        check("tolerance", self.tolerance.fraction())?;
        check_memory(self.grid.held_count(), BYTES_PER_SLOT)?;
        let conditions = self.conditions()?;
        let setups = BlockSetup::all(&self.grid, &conditions);
        let system = System::new(&self.grid, &setups);
        let preconditioner = Preconditioner::new(&system, &setups, self.method)?;
        let window = if preconditioner.suffices(&setups) { 0 } else { WINDOW };
        let mut solver = Solver {
            gcr: Gcr::new(self.grid.slots(), window),
            residual: vec![0.0; self.grid.slots()],
            system,
            preconditioner,
            tolerance: self.tolerance,
            iterations: [self.min_iterations, self.max_iterations],
        };
        solver.set_shift(self.shift)?;
        Ok(solver)
    }

    /// Only discretises.
    ///
    /// # Errors
    /// If a surface has no condition, or a number is negative or not finite.
    #[doc(hidden)]
    pub fn operator(&self) -> Result<Operator<D>, SetupError> {
        check("shift", self.shift)?;
        let mut system = System::new(&self.grid, &BlockSetup::all(&self.grid, &self.conditions()?));
        system.shift = self.shift;
        Ok(Operator(system))
    }

    fn conditions(&self) -> Result<Conditions, SetupError> {
        let is_absent = |surface: &Surface| !self.grid.surfaces().any(|other| other == *surface);
        if let Some(surface) = self.conditions.iter().map(|entry| entry.0).find(is_absent) {
            return Err(SetupError::NoSuchSurface { surface });
        }
        let condition = |surface: Surface| {
            let own = self.conditions.iter().rfind(|entry| entry.0 == surface).map(|entry| entry.1);
            let missing = || SetupError::MissingCondition { surface: self.name(surface) };
            let condition = own.or(self.everywhere).ok_or_else(missing)?;
            check("Robin coefficient", condition.robin_coefficient().unwrap_or(0.0))?;
            Ok((surface, condition))
        };
        let surfaces = self.grid.surfaces().map(condition).collect::<Result<_, SetupError>>()?;
        Ok(Conditions { surfaces, dirichlet_parts: self.dirichlet_parts.clone() })
    }

    fn name(&self, surface: Surface) -> String {
        match surface {
            Surface::Side(side) => format!("the {side} side"),
            Surface::Body(body) => {
                format!("the body \"{}\"", self.grid.bodies().nth(body).unwrap_or_default())
            }
            other => format!("{other:?}"),
        }
    }
}
