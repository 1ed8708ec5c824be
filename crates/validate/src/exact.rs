//! Exact solutions, with derivatives by automatic differentiation.

use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

use grid_core::{Condition, Equations, Flow, Point, Problem, Quantity, Scalar, VectorField};

use crate::Norms;

/// A number that carries its first and second derivative in one direction.
pub type Number = num_dual::Dual2_64;

type Formula<const D: usize> = dyn Fn([Number; D], Number) -> ([Number; D], Number) + Send + Sync;

/// A velocity and pressure known in closed form.
///
/// ```
/// use grid_core::Equations;
/// use validate::{DualNum, ExactSolution};
///
/// let exact = ExactSolution::steady(|[x, y]| ([y.sin(), x.cos()], x * y));
/// let problem = exact.problem(Equations::NavierStokes, 0.1);
/// assert!(exact.defect(&problem, [0.3, 0.7], 0.0) < 1e-8);
/// ```
#[derive(Clone)]
pub struct ExactSolution<const D: usize> {
    formula: Arc<Formula<D>>,
    is_steady: bool,
}

/// The derivatives of an [`ExactSolution`] at one point and time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives<const D: usize> {
    /// Entry `[a][b]` is ∂u_a/∂x_b.
    pub velocity_gradient: [Point<D>; D],
    /// Δu.
    pub velocity_laplacian: Point<D>,
    /// ∂u/∂t.
    pub velocity_rate: Point<D>,
    /// ∇p.
    pub pressure_gradient: Point<D>,
    /// Δp.
    pub pressure_laplacian: f64,
}

/// The errors of a computed flow at its own nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors<const D: usize> {
    /// Of each Cartesian component.
    pub velocity: [Norms; D],
    /// Of the pressure, once the mean error is taken out: its level is arbitrary.
    pub pressure: Norms,
}

impl<const D: usize> ExactSolution<D> {
    /// From a formula that gives the velocity and the pressure at a position.
    pub fn steady(
        formula: impl Fn([Number; D]) -> ([Number; D], Number) + Send + Sync + 'static,
    ) -> Self {
        Self { formula: Arc::new(move |position, _| formula(position)), is_steady: true }
    }

    /// From a formula that gives the velocity and the pressure at a position and time.
    pub fn unsteady(
        formula: impl Fn([Number; D], Number) -> ([Number; D], Number) + Send + Sync + 'static,
    ) -> Self {
        Self { formula: Arc::new(formula), is_steady: false }
    }

    /// The velocity.
    pub fn velocity(&self, position: Point<D>, time: f64) -> Point<D> {
        self.differentiate(position, time, None).0.map(|component| component.re)
    }

    /// The pressure.
    pub fn pressure(&self, position: Point<D>, time: f64) -> f64 {
        self.differentiate(position, time, None).1.re
    }

    /// The derivatives that the equations of motion hold, exact to round-off.
    pub fn derivatives(&self, position: Point<D>, time: f64) -> Derivatives<D> {
        self.value_and_derivatives(position, time).1
    }

    /// The velocity comes with the derivatives, at no further cost.
    fn value_and_derivatives(&self, position: Point<D>, time: f64) -> (Point<D>, Derivatives<D>) {
        let (velocity, _) = self.differentiate(position, time, Some(D));
        let derivatives =
            Derivatives { velocity_rate: velocity.map(|u| u.v1), ..self.in_space(position, time) };
        (velocity.map(|u| u.re), derivatives)
    }

    /// The derivatives, with the rate left at zero.
    fn in_space(&self, position: Point<D>, time: f64) -> Derivatives<D> {
        let along: [_; D] = from_fn(|d| self.differentiate(position, time, Some(d)));
        Derivatives {
            velocity_gradient: from_fn(|a| from_fn(|b| along[b].0[a].v1)),
            velocity_laplacian: from_fn(|a| along.iter().map(|(velocity, _)| velocity[a].v2).sum()),
            velocity_rate: [0.0; D],
            pressure_gradient: along.map(|(_, pressure)| pressure.v1),
            pressure_laplacian: along.iter().map(|(_, pressure)| pressure.v2).sum(),
        }
    }

    /// The formula, differentiated along the given coordinate; time is coordinate `D`.
    fn differentiate(&self, x: Point<D>, t: f64, along: Option<usize>) -> ([Number; D], Number) {
        let seed = |value: f64, d: usize| Number::new(value, f64::from(along == Some(d)), 0.0);
        (self.formula)(from_fn(|d| seed(x[d], d)), seed(t, D))
    }

    /// The velocity, as boundary data or start values.
    pub fn velocity_field(&self) -> VectorField<D> {
        self.field(Self::velocity)
    }

    /// The body force under which this is a solution.
    pub fn forcing(&self, equations: Equations, viscosity: f64) -> VectorField<D> {
        self.field(move |exact, position, time| {
            let (velocity, derivatives) = exact.value_and_derivatives(position, time);
            derivatives.momentum(velocity, equations, viscosity)
        })
    }

    /// The divergence of the [forcing](Self::forcing): Δp, and Σ ∂u_a/∂x_b ∂u_b/∂x_a with inertia.
    pub fn force_divergence(&self, equations: Equations, position: Point<D>, time: f64) -> f64 {
        let Derivatives { velocity_gradient: g, pressure_laplacian, .. } =
            self.in_space(position, time);
        let products = (0..D).flat_map(|a| (0..D).map(move |b| g[a][b] * g[b][a]));
        pressure_laplacian + if equations == Equations::Stokes { 0.0 } else { products.sum() }
    }

    /// The problem that this solves: its velocity on every side, and its forcing.
    pub fn problem(&self, equations: Equations, viscosity: f64) -> Problem<D> {
        Problem::new(equations, viscosity)
            .with_boundaries(Condition::velocity(self.velocity_field()))
            .with_force(self.forcing(equations, viscosity))
    }

    fn field(
        &self,
        value: impl Fn(&Self, Point<D>, f64) -> Point<D> + Send + Sync + 'static,
    ) -> VectorField<D> {
        let exact = self.clone();
        if self.is_steady {
            VectorField::steady(move |position| value(&exact, position, 0.0))
        } else {
            VectorField::unsteady(move |position, time| value(&exact, position, time))
        }
    }

    /// The most by which this misses the problem's momentum or continuity equation at a point.
    ///
    /// It uses fourth-order differences of step 10⁻³, and not [`ExactSolution::derivatives`], so it
    /// checks a forcing independently. Expect about 10⁻⁹ for a true solution of unit scale.
    pub fn defect(&self, problem: &Problem<D>, position: Point<D>, time: f64) -> f64 {
        let moved = |d: usize, by: f64| from_fn(|k| position[k] + if k == d { by } else { 0.0 });
        let velocity = |a, d| differences(|s| self.velocity(moved(d, s), time)[a]);
        let pressure: [_; D] = from_fn(|d| differences(|s| self.pressure(moved(d, s), time)));
        let derivatives = Derivatives {
            velocity_gradient: from_fn(|a| from_fn(|d| velocity(a, d).0)),
            velocity_laplacian: from_fn(|a| (0..D).map(|d| velocity(a, d).1).sum()),
            velocity_rate: from_fn(|a| differences(|s| self.velocity(position, time + s)[a]).0),
            pressure_gradient: pressure.map(|(slope, _)| slope),
            pressure_laplacian: pressure.iter().map(|(_, curvature)| curvature).sum(),
        };
        let (equations, viscosity) = (problem.equations(), problem.viscosity());
        let needed = derivatives.momentum(self.velocity(position, time), equations, viscosity);
        let given = problem.field(Quantity::Force).map_or([f64::NAN; D], |f| f.at(position, time));
        let divergence = (0..D).map(|d| derivatives.velocity_gradient[d][d]).sum();
        Norms::of((0..D).map(|d| needed[d] - given[d]).chain([divergence])).max
    }

    /// The errors of a computed flow at all its nodes.
    pub fn errors(&self, flow: &Flow<D>, time: f64) -> Errors<D> {
        let errors = |computed: &Scalar<D>, exact: &dyn Fn(Point<D>) -> f64| -> Vec<f64> {
            computed.points().map(|(position, value)| value - exact(position)).collect()
        };
        let component = |d: usize| errors(&flow.velocity()[d], &|at| self.velocity(at, time)[d]);
        Errors {
            velocity: from_fn(|d| Norms::of(component(d))),
            pressure: Norms::about_mean(errors(flow.pressure(), &|at| self.pressure(at, time))),
        }
    }
}

impl<const D: usize> Derivatives<D> {
    /// ∂u/∂t + (u·∇)u + ∇p − νΔu.
    fn momentum(&self, velocity: Point<D>, equations: Equations, viscosity: f64) -> Point<D> {
        from_fn(|a| {
            let advection = match equations {
                Equations::Stokes => 0.0,
                _ => (0..D).map(|b| velocity[b] * self.velocity_gradient[a][b]).sum(),
            };
            self.velocity_rate[a] + advection + self.pressure_gradient[a]
                - viscosity * self.velocity_laplacian[a]
        })
    }
}

impl<const D: usize> fmt::Debug for ExactSolution<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExactSolution").field("is_steady", &self.is_steady).finish_non_exhaustive()
    }
}

/// The first and second derivative of `f` at zero.
fn differences(f: impl Fn(f64) -> f64) -> (f64, f64) {
    const STEP: f64 = 1e-3;
    let [far_left, left, center, right, far_right] =
        [-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| f(k * STEP));
    (
        (8.0 * (right - left) - (far_right - far_left)) / (12.0 * STEP),
        (16.0 * (right + left) - (far_right + far_left) - 30.0 * center) / (12.0 * STEP * STEP),
    )
}
