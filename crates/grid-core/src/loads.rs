//! The force and the torque on a body.

use std::array::from_fn;

use crate::{Flow, OutsideError, Point};

/// A force and a torque, for a fluid of unit density. In 2D they are per unit length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load<const D: usize> {
    /// The force.
    pub force: Point<D>,
    /// The torque about x, y and z. In 2D only the last is not zero, and it is anticlockwise.
    pub torque: [f64; 3],
}

/// What the fluid exerts on a body.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loads<const D: usize> {
    /// By its pressure.
    pub pressure: Load<D>,
    /// By its viscous stress.
    pub viscous: Load<D>,
}

impl<const D: usize> Loads<D> {
    /// No load.
    pub const ZERO: Self = Self { pressure: Load::ZERO, viscous: Load::ZERO };

    /// A load that could not be measured.
    #[doc(hidden)]
    pub const UNKNOWN: Self = Self { pressure: Load::UNKNOWN, viscous: Load::UNKNOWN };

    /// The two parts together.
    pub fn total(&self) -> Load<D> {
        let Self { pressure, viscous } = self;
        Load {
            force: from_fn(|d| pressure.force[d] + viscous.force[d]),
            torque: from_fn(|d| pressure.torque[d] + viscous.torque[d]),
        }
    }

    /// Adds a piece of wall at `arm` from the centre, whose `area` points into the body. Row m of
    /// `viscous_flux` is ν∇u_m.
    #[doc(hidden)]
    pub fn add(
        &mut self,
        arm: Point<D>,
        area: Point<D>,
        pressure: f64,
        viscous_flux: [Point<D>; D],
    ) {
        let stress = |m: usize, n: usize| viscous_flux[m][n] + viscous_flux[n][m];
        self.pressure.add(arm, area.map(|a| pressure * a));
        self.viscous.add(arm, from_fn(|m| (0..D).map(|n| -stress(m, n) * area[n]).sum()));
    }
}

impl<const D: usize> Load<D> {
    const ZERO: Self = Self { force: [0.0; D], torque: [0.0; 3] };
    const UNKNOWN: Self = Self { force: [f64::NAN; D], torque: [f64::NAN; 3] };

    fn add(&mut self, arm: Point<D>, force: Point<D>) {
        let [r, f] = [arm, force].map(|v| from_fn::<_, 3, _>(|d| v.get(d).copied().unwrap_or(0.0)));
        for d in 0..3 {
            self.torque[d] += r[(d + 1) % 3] * f[(d + 2) % 3] - r[(d + 2) % 3] * f[(d + 1) % 3];
        }
        (0..D).for_each(|d| self.force[d] += force[d]);
    }
}

impl<const D: usize> Flow<D> {
    /// The force on a wall, and the torque about `center`. The wall is a quadrature: each piece has
    /// a position, and an area that points into the body.
    ///
    /// # Errors
    /// If a piece lies outside the flow.
    pub fn loads(
        &self,
        wall: impl IntoIterator<Item = (Point<D>, Point<D>)>,
        viscosity: f64,
        center: Point<D>,
    ) -> Result<Loads<D>, OutsideError> {
        let mut loads = Loads::ZERO;
        for (position, area) in wall {
            let mut flux = [[0.0; D]; D];
            for (row, component) in flux.iter_mut().zip(self.velocity()) {
                *row = component.gradient_at(position)?.map(|derivative| viscosity * derivative);
            }
            loads.add(
                from_fn(|d| position[d] - center[d]),
                area,
                self.pressure_at(position)?,
                flux,
            );
        }
        Ok(loads)
    }
}
