//! The unknowns of one domain, and the pass of §4 that updates them.

use std::f64::consts::PI;

use algebra::parallel;
use grid_core::{Point, Problem, ProblemError, Quantity};

use super::annulus::Annulus;
use super::derivative::Derivative;
use super::edges::Edges;
use super::lubrication::Lubrication;
use super::rectangle::Rectangle;
use super::runs::Runs;
use crate::domain::Span;
use crate::geometry::{BoundaryNode, Layout, Role};
use crate::options::{Iteration, Options};

/// With the velocity solved for, (4.2) is Uzawa's iteration, which is stable for γ below 2.
const UZAWA_STEP: f64 = 1.5;

/// How a pass updates the velocity and the pressure.
#[derive(Clone, Copy, Debug)]
enum Relaxation {
    Sor {
        omega: f64,
        gamma: f64,
    },
    /// The velocity is nearly solved for, so the pressure can take a long step.
    Solve,
}

#[derive(Clone, Debug)]
enum Scheme {
    Rectangle(Rectangle),
    Annulus(Box<Annulus>),
}

/// The sums of squares by which a pass is judged.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Changes {
    /// Of the change in each component, and of the divergence's deviation from its mean.
    pub(crate) squares: [f64; 3],
    pub(crate) nodes: usize,
}

/// Arrays are flat, the first direction fastest, with components along the grid's own axes.
#[derive(Clone, Debug)]
pub(crate) struct Subdomain {
    pub(crate) layout: Layout,
    pub(crate) velocity: [Vec<f64>; 2],
    pub(crate) pressure: Vec<f64>,
    pub(crate) divergence: Vec<f64>,
    /// −f/ν at the interior nodes, less the uniform part that a linear pressure balances.
    forcing: [Vec<f64>; 2],
    /// (∇p − f)/ν.
    source: [Vec<f64>; 2],
    change: [Vec<f64>; 2],
    viscosity: f64,
    relaxation: Relaxation,
    scheme: Scheme,
    interior: Runs,
    /// The interior nodes that are not copies of others.
    counted: Runs,
    /// Of the pressure, and of the velocity, along the directions that take differences.
    derivatives: Vec<[Derivative; 2]>,
    edges: Edges,
    lubrication: Option<Lubrication>,
}

impl Subdomain {
    pub(crate) fn new(
        problem: &Problem<2>,
        layout: Layout,
        boundary: &[BoundaryNode],
        uniform_force: Point<2>,
        options: &Options,
    ) -> Result<Self, ProblemError> {
        let relaxation = Relaxation::new(options.iteration, &layout);
        let scheme = match (layout.span(), relaxation) {
            (Some(_), _) => Scheme::Annulus(Box::new(Annulus::new(&layout))),
            (None, Relaxation::Sor { .. }) => Scheme::Rectangle(Rectangle::new(&layout)),
            (None, Relaxation::Solve) => {
                Scheme::Rectangle(Rectangle::new(&layout).with_multigrid(&layout, boundary))
            }
        };
        let derivatives = (0..if layout.span().is_some() { 1 } else { 2 }).map(|d| {
            [options.shift, options.shift.reversed()]
                .map(|shift| Derivative::new(&layout, d, shift))
        });
        let interior = |node| layout.is_interior(node).then(|| layout.place(node));
        let zeros = || vec![0.0; layout.node_count()];
        let mut subdomain = Self {
            velocity: [zeros(), zeros()],
            pressure: zeros(),
            divergence: zeros(),
            forcing: [zeros(), zeros()],
            source: [zeros(), zeros()],
            change: [zeros(), zeros()],
            viscosity: problem.viscosity(),
            relaxation,
            scheme,
            interior: layout.grid.indices().filter_map(interior).collect(),
            counted: layout.own_nodes().filter_map(interior).collect(),
            derivatives: derivatives.collect(),
            edges: Edges::new(&layout, boundary),
            lubrication: Lubrication::new(&layout, boundary)
                .filter(|_| matches!(relaxation, Relaxation::Solve)),
            layout,
        };
        subdomain.sample(problem, boundary, uniform_force)?;
        Ok(subdomain)
    }

    fn sample(
        &mut self,
        problem: &Problem<2>,
        boundary: &[BoundaryNode],
        uniform_force: Point<2>,
    ) -> Result<(), ProblemError> {
        let layout = &self.layout;
        let write = |arrays: &mut [Vec<f64>; 2], node, vector| {
            let own = layout.frame(layout.grid.node(node)).components(vector);
            (0..2).for_each(|d| arrays[d][layout.place(node)] = own[d]);
        };
        let interior = || layout.own_nodes().filter(|&node| layout.is_interior(node));
        if !problem.field(Quantity::InitialVelocity)?.is_zero() {
            for node in interior() {
                write(
                    &mut self.velocity,
                    node,
                    problem.sample(Quantity::InitialVelocity, layout.grid.node(node))?,
                );
            }
        }
        if !problem.field(Quantity::Force)?.is_zero() {
            for node in interior() {
                let force = problem.sample(Quantity::Force, layout.grid.node(node))?;
                write(
                    &mut self.forcing,
                    node,
                    [0, 1].map(|d| (uniform_force[d] - force[d]) / self.viscosity),
                );
            }
        }
        for at in boundary {
            if let Role::Given(velocity) = at.role {
                write(&mut self.velocity, at.node, velocity);
            }
        }
        copy_vector(layout, &mut self.forcing);
        copy_vector(layout, &mut self.velocity);
        Ok(())
    }

    /// Updates the velocity by the momentum equations (4.1), then the pressure by (4.2).
    pub(crate) fn pass(&mut self) -> Changes {
        copy_vector(&self.layout, &mut self.velocity);
        (0..2).for_each(|d| parallel::copy(&mut self.change[d], &self.velocity[d]));
        self.compute_source();
        self.update_velocity();
        self.compute_divergence();
        let mean_divergence = self.counted.sum(&self.divergence, |d| d) / self.counted.len() as f64;
        self.update_pressure(mean_divergence);

        let [u, v] = [0, 1].map(|d| {
            parallel::zip(&mut self.change[d], &self.velocity[d], |old, new| *old = new - *old);
            self.counted.sum(&self.change[d], |change| change * change)
        });
        let deviation = self.counted.sum(&self.divergence, |d| (d - mean_divergence).powi(2));
        Changes { squares: [u, v, deviation], nodes: self.counted.len() }
    }

    fn compute_source(&mut self) {
        let _span = tracing::trace_span!("gradient").entered();
        (0..2).for_each(|d| parallel::copy(&mut self.source[d], &self.forcing[d]));
        for ([gradient, _], source) in self.derivatives.iter().zip(&mut self.source) {
            gradient.add(1.0 / self.viscosity, &self.pressure, source);
        }
        if let Scheme::Annulus(annulus) = &mut self.scheme {
            annulus.add_angular_derivative(
                1.0 / self.viscosity,
                &self.pressure,
                &mut self.source[1],
            );
        }
    }

    fn update_velocity(&mut self) {
        let _span = tracing::trace_span!("velocity").entered();
        let Self { velocity, source, interior, .. } = self;
        match (&mut self.scheme, self.relaxation) {
            (Scheme::Rectangle(it), Relaxation::Sor { omega, .. }) => {
                it.sweep(interior, omega, velocity, source)
            }
            (Scheme::Rectangle(it), Relaxation::Solve) => it.cycle(interior, velocity, source),
            (Scheme::Annulus(it), Relaxation::Sor { omega, .. }) => {
                it.sweep(omega, velocity, source)
            }
            (Scheme::Annulus(it), Relaxation::Solve) => it.solve(velocity, source),
        }
        self.edges.impose_symmetry(velocity);
        copy_vector(&self.layout, velocity);
    }

    fn compute_divergence(&mut self) {
        let _span = tracing::trace_span!("divergence").entered();
        parallel::update(&mut self.divergence, |_, value| *value = 0.0);
        for ([_, derivative], component) in self.derivatives.iter().zip(&self.velocity) {
            derivative.add(1.0, component, &mut self.divergence);
        }
        if let Scheme::Annulus(annulus) = &mut self.scheme {
            annulus.complete_divergence(
                &self.velocity,
                &self.pressure,
                self.viscosity,
                &mut self.divergence,
            );
        }
    }

    /// The divergence tends to a constant d (2.4), not to zero. Leaving d out of (4.2) changes only
    /// the level of the pressure, which would otherwise drift for ever.
    fn update_pressure(&mut self, mean_divergence: f64) {
        let _span = tracing::trace_span!("pressure").entered();
        let step = self.viscosity * self.relaxation.gamma();
        self.interior.update(&mut self.pressure, |run, pressures| {
            for (pressure, divergence) in pressures.iter_mut().zip(&self.divergence[run]) {
                *pressure -= step * (divergence - mean_divergence);
            }
        });
        if let Some(lubrication) = &mut self.lubrication {
            let excess = |place: usize| self.divergence[place] - mean_divergence;
            lubrication.correct(&self.interior, excess, self.viscosity, &mut self.pressure);
        }
        self.edges.extrapolate(&mut self.pressure);
        copy_rows(&self.layout, &mut self.pressure, 1.0);
    }

    /// The root mean square of the speed at the interior nodes.
    pub(crate) fn speed(&self) -> f64 {
        let [u, v] = self.velocity.each_ref().map(|values| self.counted.sum(values, |u| u * u));
        ((u + v) / self.counted.len() as f64).sqrt()
    }

    /// The node whose velocity changed most in the last pass, and by how much.
    pub(crate) fn largest_change(&self) -> (f64, Point<2>) {
        let size = |place: usize| self.change[0][place].hypot(self.change[1][place]);
        let place = self.counted.places().max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let pitch = self.layout.place([0, 1]);
        (size(place), self.layout.grid.node([place % pitch, place / pitch]))
    }

    /// The peak speed that the force could drive in a channel as wide as the domain.
    pub(crate) fn driven_speed(&self) -> f64 {
        let largest = self.forcing.iter().flatten().fold(0.0, |most: f64, f| most.max(f.abs()));
        largest * self.layout.width().powi(2) / 8.0
    }
}

impl Relaxation {
    /// The paper's ω = 2/(1 + ch) and γ = ch fit ch ≈ 2.5√(1 − ρ²), with ρ the rate of Jacobi's
    /// method: more damping than the Laplacian alone needs, for the sake of the pressure.
    fn new(iteration: Iteration, layout: &Layout) -> Self {
        match iteration {
            Iteration::Accelerated => Self::Solve,
            Iteration::SorWith { omega, gamma } => Self::Sor { omega, gamma },
            Iteration::Sor => {
                let rates = layout.domain.cells.map(|cells| (PI / cells as f64).cos());
                let [x, y] = layout.spacing.map(|spacing| spacing.powi(-2));
                let jacobi = if layout.span().is_some() {
                    rates[0]
                } else {
                    (x * rates[0] + y * rates[1]) / (x + y)
                };
                let damping = (2.5 * (1.0 - jacobi * jacobi).sqrt()).min(0.9);
                Self::Sor { omega: 2.0 / (1.0 + damping), gamma: damping }
            }
        }
    }

    fn gamma(self) -> f64 {
        if let Self::Sor { gamma, .. } = self { gamma } else { UZAWA_STEP }
    }
}

fn copy_vector(layout: &Layout, [radial, tangential]: &mut [Vec<f64>; 2]) {
    copy_rows(layout, radial, 1.0);
    copy_rows(layout, tangential, -1.0);
}

/// Fills the rows of an annulus that are copies. `parity` is the sign that mirroring gives.
fn copy_rows(layout: &Layout, values: &mut [f64], parity: f64) {
    let (pitch, last) = (layout.place([0, 1]), layout.grid.cells()[1]);
    if layout.span() == Some(Span::Half) {
        for j in 0..=last / 2 {
            // The diameter is its own image, so an odd quantity vanishes on it.
            let is_own_image = j == 0 || 2 * j == last;
            let factor = if is_own_image { (1.0 + parity) / 2.0 } else { parity };
            let image = (last - j) % last;
            (0..pitch).for_each(|i| values[image * pitch + i] = factor * values[j * pitch + i]);
        }
    }
    if layout.span().is_some() {
        values.copy_within(..pitch, last * pitch);
    }
}
