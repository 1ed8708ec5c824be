//! The coarse-grid equations of the full approximation scheme (FAS): Nᴴ(θᴴ) = Nᴴ(Rθʰ) + R(fʰ − Nʰθʰ).
//!
//! The coarse problem is posed on the momentum and continuity equations, whose residuals are both
//! conservation laws and restrict cleanly. Its pressure equation then follows from those two.

use ndarray::Array2;

use super::transfer::Transfer;
use crate::scheme::{AdiLevel, Fields, Location, oriented};

/// Restriction and prolongation between two levels, with a transfer for each [`Location`].
#[derive(Clone, Debug)]
pub(super) struct Link {
    restriction: [Transfer; 3],
    linear: [Transfer; 3],
    cubic: [Transfer; 3],
    /// The coarse state as it was restricted; then its correction.
    restricted: Fields,
}

impl AdiLevel {
    /// Leaves in the pressure's place of `work` how far the divergence falls short of its target.
    pub(super) fn compute_mass_defect(&mut self) {
        let AdiLevel { metrics, state, work, target_divergence, .. } = self;
        Location::Node.update(metrics, &mut work.pressure, |node, defect| {
            *defect = target_divergence[node] - state.divergence(metrics, node);
        });
    }

    /// Since ∇· commutes with Δ, the pressure equation is (ν²Δ − c²)∇·u = ν∇·(momentum residual).
    /// The source (c² − ν²Δ)g therefore makes its solution ∇·u = g.
    fn write_pressure_source(&self, source: &mut Array2<f64>) {
        let (metrics, physics) = (&self.metrics, self.physics);
        let curvature = |d: usize, k: usize, line: usize| {
            let (g, metric) = (oriented(&self.target_divergence, d), &metrics[d]);
            ((g[[k + 1, line]] - g[[k, line]]) * metric.per_gap[k + 1]
                - (g[[k, line]] - g[[k - 1, line]]) * metric.per_gap[k])
                * metric.per_width[k]
        };
        Location::Node.update(metrics, source, |[i, j], source| {
            *source = physics.sound_speed_squared * self.target_divergence[[i, j]]
                - physics.viscosity.powi(2) * (curvature(0, i, j) + curvature(1, j, i));
        });
    }
}

impl Link {
    pub(super) fn new(fine: &AdiLevel, coarse: &AdiLevel) -> Self {
        let (fine, coarse) = (&fine.metrics, &coarse.metrics);
        let prolongation =
            |width| Location::ALL.map(|at| Transfer::prolongation(at, width, fine, coarse));
        Self {
            restriction: Location::ALL.map(|at| Transfer::restriction(at, fine, coarse)),
            linear: prolongation(2),
            cubic: prolongation(4),
            restricted: Fields::zeros(coarse),
        }
    }

    /// Poses the coarse problem: at the restricted state, it has the restricted residuals.
    pub(super) fn restrict(&mut self, fine: &mut AdiLevel, coarse: &mut AdiLevel) {
        let _span = tracing::trace_span!("restriction").entered();
        fine.compute_residual();
        fine.compute_mass_defect();
        let metrics = &coarse.metrics;
        let mut forcing = coarse.forcing.take().unwrap_or_else(|| Fields::zeros(metrics));
        for (at, transfer) in Location::ALL.into_iter().zip(&mut self.restriction) {
            transfer.apply(&fine.state[at], &mut coarse.state[at], assign);
            transfer.apply(&fine.work[at], &mut forcing[at], assign);
        }
        self.restricted.assign(&coarse.state);

        coarse.compute_residual();
        let (metrics, state, work) = (&coarse.metrics, &coarse.state, &coarse.work);
        for (d, (forces, residuals)) in forcing.velocity.iter_mut().zip(&work.velocity).enumerate()
        {
            Location::Face(d).update(metrics, forces, |face, force| *force -= residuals[face]);
        }
        // The boundary flux is fixed, so the mass defect must sum to zero.
        let net_defect = coarse.node_mean(&forcing.pressure);
        Location::Node.update(metrics, &mut coarse.target_divergence, |node, target| {
            *target = state.divergence(metrics, node) + forcing.pressure[node] - net_defect;
        });
        coarse.write_pressure_source(&mut forcing.pressure);
        coarse.forcing = Some(forcing);
    }

    /// Adds to the fine state what the coarse one has gained since [`Link::restrict`].
    pub(super) fn correct(&mut self, coarse: &AdiLevel, fine: &mut AdiLevel) {
        let _span = tracing::trace_span!("prolongation").entered();
        for (at, transfer) in Location::ALL.into_iter().zip(&mut self.linear) {
            self.restricted[at].zip_mut_with(&coarse.state[at], |old, new| *old = new - *old);
            transfer.apply(&self.restricted[at], &mut fine.state[at], |x, change| *x += change);
        }
    }

    /// Starts the fine level from the coarse solution.
    pub(super) fn interpolate(&mut self, coarse: &AdiLevel, fine: &mut AdiLevel) {
        for (at, transfer) in Location::ALL.into_iter().zip(&mut self.cubic) {
            transfer.apply(&coarse.state[at], &mut fine.state[at], assign);
        }
    }
}

fn assign(entry: &mut f64, value: f64) {
    *entry = value;
}
