//! The equations at a boundary node, over its half or quarter of a cell.

use super::operator::{Offset, Operator, P, SideKind, Stencil, offset};

impl Operator {
    /// The left sides. Those of given velocities are zero.
    pub(super) fn boundary_equations(&self, node: [usize; 2], at: &impl Stencil) -> [f64; 3] {
        if !self.lies_on(node, SideKind::Traction) {
            return [0.0, 0.0, self.wall_pressure_equation(node, at)];
        }
        let momentum =
            |c| if self.is_given(node, c) { 0.0 } else { self.open_momentum(node, at, c) };
        [momentum(0), momentum(1), self.open_pressure(node, at)]
    }

    /// ∂/∂x_d: central, or one-sided where the node is on the side normal to `d`.
    #[inline(always)]
    fn derivative(&self, node: [usize; 2], at: &impl Stencil, field: usize, d: usize) -> f64 {
        let (rise, per_cells) = match self.side_at(node, d) {
            None => (at(field, offset(d, 1, 0)) - at(field, offset(d, -1, 0)), 0.5),
            Some((_, inward)) => {
                (at(field, offset(d, inward, 0)) - at(field, [0, 0]), inward as f64)
            }
        };
        rise * self.per_spacing[d] * per_cells
    }

    /// ∂²/∂x_d²: central, or moved one node in.
    #[inline(always)]
    fn second_derivative(
        &self,
        node: [usize; 2],
        at: &impl Stencil,
        field: usize,
        d: usize,
    ) -> f64 {
        let middle = self.side_at(node, d).map_or(0, |(_, inward)| inward);
        let value = |k: isize| at(field, offset(d, middle + k, 0));
        (value(1) - 2.0 * value(0) + value(-1)) * self.per_spacing[d] * self.per_spacing[d]
    }

    /// (2.10), with the sign of its first bracket corrected. The flux through the wall is the normal
    /// momentum equation (2.9), in which continuity replaces the normal derivative on the wall. In a
    /// corner it uses wall data only.
    ///
    /// (2.10) hides a damping of rate 4ν/h² that the interior lacks, so it leaks mass where the flow
    /// is singular. With damping on, the viscous flux is instead the derivative of the vorticity, and
    /// the divergence that of the wall's cell: both sum to zero along the wall. Off the corners,
    /// and with α = 4ν/h², that is (2.10) again.
    #[inline(always)]
    pub(super) fn wall_pressure_equation(&self, node: [usize; 2], at: &impl Stencil) -> f64 {
        let derivative = |c, d| self.derivative(node, at, c, d);
        let gradient = [[derivative(0, 0), derivative(0, 1)], [derivative(1, 0), derivative(1, 1)]];
        let [[ux, uy], [vx, vy]] = gradient;
        let mut side = 2.0 * self.advection * (vx * uy - ux * vy) - self.damping * (ux + vy);
        for (n, t) in [(0, 1), (1, 0)] {
            let Some((_, inward)) = self.side_at(node, n) else {
                side += self.curvature(at, n);
                continue;
            };
            let per_half_cell = 2.0 * self.per_spacing[n] * inward as f64;
            let one_in = |field, [di, dj]: Offset| {
                let [i, j] = offset(n, inward, 0);
                at(field, [i + di, j + dj])
            };
            let normal_diffusion = match self.side_at(node, t) {
                _ if self.damping > 0.0 => {
                    let tangential = 0.5 * (self.derivative(node, &one_in, t, t) - gradient[t][t]);
                    side -= self.damping * tangential;
                    -per_half_cell * tangential
                }
                None => per_half_cell * (gradient[n][n] + gradient[t][t]),
                Some(_) => self.second_derivative(node, at, n, n),
            };
            let advected = at(t, [0, 0]) * gradient[n][t] - at(n, [0, 0]) * gradient[t][t];
            let wall_gradient = self.viscosity
                * (normal_diffusion + self.second_derivative(node, at, n, t))
                - self.advection * advected;
            side += per_half_cell * (derivative(P, n) - wall_gradient);
        }
        side
    }

    /// (1.8), with the normal derivative from continuity; on an outflow, the pressure alone. Two
    /// open sides share their corner.
    fn open_pressure(&self, node: [usize; 2], at: &impl Stencil) -> f64 {
        let open =
            (0..2).filter(|&n| matches!(self.side_at(node, n), Some((SideKind::Traction, _))));
        let stressed = open.clone().filter(|&n| !self.outflows[n][usize::from(node[n] > 0)]);
        let tangential: f64 = stressed.map(|n| self.derivative(node, at, 1 - n, 1 - n)).sum();
        at(P, [0, 0]) + self.viscosity * tangential / open.count() as f64
    }

    /// Momentum with one-sided differences out through the side. The viscous flux through it is the
    /// given traction for the tangential component, and follows from continuity for the normal one.
    fn open_momentum(&self, node: [usize; 2], at: &impl Stencil, c: usize) -> f64 {
        let mut side = self.derivative(node, at, P, c);
        for d in 0..2 {
            let (derivative, carried) =
                (self.derivative(node, at, c, d), self.advection * at(d, [0, 0]));
            let Some((_, inward)) = self.side_at(node, d) else {
                side += carried * derivative - self.diffusion(at, c, d);
                continue;
            };
            let (outward, diffused) = (-inward as f64, self.viscosity * self.per_spacing[d]);
            // Fluid that comes back in would be differenced downwind, which only viscosity can bear.
            let leaving = (outward * carried).max(-diffused);
            let outer_derivative =
                if c == d { -self.derivative(node, at, 1 - d, 1 - d) } else { 0.0 };
            side +=
                outward * (leaving * derivative + 2.0 * diffused * (derivative - outer_derivative));
        }
        side
    }
}
