//! The result of every method.

use std::array::from_fn;

use crate::stream_function::stream_function;
use crate::{Extremum, Field, OutsideError, Point, Scalar};

/// Velocity and pressure on one grid. Each may lie on a staggering of it.
#[derive(Clone, Debug)]
pub struct Patch<const D: usize> {
    velocity: [Field<D>; D],
    pressure: Field<D>,
}

impl<const D: usize> Patch<D> {
    /// A patch from the Cartesian components of the velocity, and the pressure.
    pub fn new(velocity: [Field<D>; D], pressure: Field<D>) -> Self {
        Self { velocity, pressure }
    }
}

/// Velocity and pressure on one or more overlapping grids, to be sampled anywhere.
///
/// The pressure is kinematic: multiply it by the density for physical units.
#[derive(Clone, Debug)]
pub struct Flow<const D: usize> {
    velocity: [Scalar<D>; D],
    pressure: Scalar<D>,
    max_divergence: f64,
}

impl<const D: usize> Flow<D> {
    /// The flow on these patches, of which the last counts where they overlap. `max_divergence` is
    /// the largest |∇·u| by the scheme's own differences.
    pub fn new(patches: impl IntoIterator<Item = Patch<D>>, max_divergence: f64) -> Self {
        let (mut velocity, mut pressure) = (from_fn(|_| Vec::new()), Vec::new());
        for patch in patches {
            velocity.iter_mut().zip(patch.velocity).for_each(|(all, field)| all.push(field));
            pressure.push(patch.pressure);
        }
        Self {
            velocity: velocity.map(Scalar::from_iter),
            pressure: Scalar::from_iter(pressure),
            max_divergence,
        }
    }

    /// The Cartesian components of the velocity, on their grids.
    pub fn velocity(&self) -> &[Scalar<D>; D] {
        &self.velocity
    }

    /// The pressure, on its grids.
    pub fn pressure(&self) -> &Scalar<D> {
        &self.pressure
    }

    /// The largest |∇·u| by the differences of the scheme that computed the flow.
    pub fn max_divergence(&self) -> f64 {
        self.max_divergence
    }

    /// The greatest size of any component of the velocity at a node.
    #[doc(hidden)]
    pub fn greatest_component(&self) -> f64 {
        let fields = self.velocity().iter().flat_map(Scalar::fields);
        fields.flat_map(Field::node_values).flatten().fold(0.0, |most, u| u.abs().max(most))
    }

    /// The velocity at any point.
    ///
    /// # Errors
    /// If the point is outside the fluid.
    pub fn velocity_at(&self, position: Point<D>) -> Result<Point<D>, OutsideError> {
        let mut velocity = [0.0; D];
        for (value, component) in velocity.iter_mut().zip(&self.velocity) {
            *value = component.at(position)?;
        }
        Ok(velocity)
    }

    /// The pressure at any point.
    ///
    /// # Errors
    /// If the point is outside the fluid.
    pub fn pressure_at(&self, position: Point<D>) -> Result<f64, OutsideError> {
        self.pressure.at(position)
    }

    /// The flow with each pressure p replaced by `f(p)`: in other units, or from another level.
    #[must_use]
    pub fn map_pressure(mut self, f: impl Fn(f64) -> f64) -> Self {
        self.pressure.fields.iter_mut().for_each(|field| field.map_values(&f));
        self
    }

    /// The flow with its velocity on the nodes of its pressure.
    #[must_use]
    pub fn collocated(&self) -> Self {
        let patches = self.patches().map(|(velocity, pressure)| {
            Patch::new(velocity.map(|field| field.on(pressure.grid())), pressure.clone())
        });
        Self::new(patches, self.max_divergence)
    }

    /// The component of the vorticity about x, y or z, counted from 0, at the pressure nodes.
    pub(crate) fn curl(&self, axis: usize) -> Scalar<D> {
        let (a, b) = ((axis + 1) % 3, (axis + 2) % 3);
        let on_patch = |(velocity, pressure): ([&Field<D>; D], &Field<D>)| {
            let derivative =
                |m: usize, along: usize| velocity[m].on(pressure.grid()).derivative(along);
            pressure
                .with_values(derivative(b, a).into_iter().zip(derivative(a, b)).map(|(p, q)| p - q))
        };
        self.patches().map(on_patch).collect()
    }

    /// The components of the vorticity that can differ from zero, at the pressure nodes: about z in
    /// 2D, and about x, y and z in 3D.
    pub fn vorticity_components(&self) -> Vec<Scalar<D>> {
        let is_possible = |axis: &usize| (axis + 1) % 3 < D && (axis + 2) % 3 < D;
        (0..3).filter(is_possible).map(|axis| self.curl(axis)).collect()
    }

    /// The velocity components and the pressure of each patch.
    pub(crate) fn patches(&self) -> impl Iterator<Item = ([&Field<D>; D], &Field<D>)> {
        let velocity = |k: usize| self.velocity.each_ref().map(|scalar| &scalar.fields()[k]);
        self.pressure.fields().iter().enumerate().map(move |(k, pressure)| (velocity(k), pressure))
    }
}

impl Flow<2> {
    /// The stream function ψ, with u = ∂ψ/∂y and v = −∂ψ/∂x, zero at the first node of the first
    /// grid: for a box, its bottom left corner.
    ///
    /// It sums the flux between nodes. On a staggered grid that is the scheme's own flux, so ψ is
    /// constant along a wall to round-off.
    pub fn stream_function(&self) -> Scalar<2> {
        stream_function(self.patches())
    }

    /// The vorticity ∂v/∂x − ∂u/∂y at the pressure nodes.
    pub fn vorticity(&self) -> Scalar<2> {
        self.curl(2)
    }

    /// The vortex centres: the extrema of the stream function, the greatest |ψ| first.
    pub fn vortices(&self) -> Vec<Extremum> {
        self.stream_function().extrema()
    }
}
