//! The parts of the coarsest solve that a stream function cannot give: divergence and pressure.

use crate::scheme::{AdiLevel, oriented, oriented_mut};

/// Gives the velocity its target divergence. Each line along the longer side carries its own mass
/// defect, less the line's mean, which the other component spreads evenly between lines.
pub(super) fn correct_divergence(level: &mut AdiLevel) {
    level.compute_mass_defect();
    let long = usize::from(level.metrics[1].axis.length() > level.metrics[0].axis.length());
    let (along, across) = (&level.metrics[long], &level.metrics[1 - long]);
    let (defect, length) = (oriented(&level.work.pressure, long), along.interior_length());
    let mut crossing = 0.0;
    for line in 1..across.cells() {
        let masses = (1..along.cells()).map(|k| defect[[k, line]] / along.per_width[k]);
        let mean = masses.sum::<f64>() / length;
        let mut velocity = oriented_mut(&mut level.state.velocity[long], long);
        let mut carried = 0.0;
        for k in 1..along.cells() - 1 {
            carried += (defect[[k, line]] - mean) / along.per_width[k];
            velocity[[k + 1, line]] += carried;
        }
        let mut velocity = oriented_mut(&mut level.state.velocity[1 - long], long);
        (1..along.cells()).for_each(|k| velocity[[k, line]] += crossing);
        crossing += mean / across.per_width[line];
    }
}

/// Absorbs into the pressure the momentum residual in `work`, which has no curl, by integrating it
/// up the first column and along the rows.
pub(super) fn correct_pressure(level: &mut AdiLevel) {
    let ([x, y], [r_u, r_v]) = (&level.metrics, &level.work.velocity);
    let mut at_row_start = 0.0;
    for j in 1..y.cells() {
        let mut change = at_row_start;
        for i in 1..x.cells() {
            level.state.pressure[[i, j]] += change;
            change += r_u[[i + 1, j]] / x.per_gap[i + 1];
        }
        at_row_start += r_v[[1, j + 1]] / y.per_gap[j + 1];
    }
}
