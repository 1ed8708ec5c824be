//! The right side of (1.6): the residual of the steady equations.
//!
//! With q = C\[u\] + ∇p − f on the faces, it is νΔu − q for the velocity (1.1) and ν∇·q − c²∇·u for
//! the pressure (1.4). The momentum equation on the face next to a wall determines the wall
//! pressure, so putting q = νΔu there eliminates it, and no pressure condition is needed.

use algebra::{parallel, vectorized};

use super::fields::{memory, row};
use super::scratch::RowBuffers;
use super::{AdiLevel, Fields, Metric, Physics};

/// What the momentum equation reads around one face. Pairs run from low to high.
struct FaceStencil {
    center: f64,
    /// The same component on the neighbouring faces, along its own direction and across it.
    along: [f64; 2],
    across: [f64; 2],
    /// Twice the other component, midway to each of `across`.
    advecting: [f64; 2],
    pressure: [f64; 2],
    force: f64,
    /// The inverse size of the face's control volume: along, then across.
    per_size: [f64; 2],
    /// The inverse distances to `along` and to `across`.
    per_along: [f64; 2],
    per_across: [f64; 2],
}

impl FaceStencil {
    /// q and the momentum residual, by (3.1) to (3.3) and the skew-symmetric advection of §3.
    /// The differences along the component divide by the cell, not by the paper's mean of two
    /// face spacings: only then does ∇· commute with Δ on a stretched grid.
    #[inline(always)]
    fn balance(&self, physics: &Physics) -> (f64, f64) {
        let Self { center, along, across, advecting, pressure, per_size, .. } = *self;
        let advection = ((along[1] + center) * along[1] - (center + along[0]) * along[0])
            * per_size[0]
            + (advecting[1] * across[1] - advecting[0] * across[0]) * per_size[1];
        let curvature = |values: [f64; 2], per_distance: [f64; 2]| {
            (values[1] - center) * per_distance[1] - (center - values[0]) * per_distance[0]
        };
        let laplacian = curvature(along, self.per_along) * per_size[0]
            + curvature(across, self.per_across) * per_size[1];
        let gradient = (pressure[1] - pressure[0]) * per_size[0];
        let q = 0.25 * physics.advection * advection + gradient - self.force;
        (q, physics.viscosity * laplacian - q)
    }
}

/// Everything that a row of the residual reads.
#[derive(Clone, Copy)]
struct Rows<'a> {
    metrics: &'a [Metric; 2],
    physics: Physics,
    state: &'a Fields,
    forcing: Option<&'a Fields>,
}

impl AdiLevel {
    /// Leaves the residual in `work`. On the faces next to the walls it leaves the momentum
    /// residual for the stored wall pressure.
    pub(crate) fn compute_residual(&mut self) {
        let _span = tracing::trace_span!("residual").entered();
        let Self { metrics, physics, state, forcing, work, row_buffers, .. } = self;
        Rows { metrics, physics: *physics, state, forcing: forcing.as_ref() }
            .all(work, row_buffers);
    }

    /// The same, elsewhere than in `work`.
    pub(super) fn write_residual(&self, out: &mut Fields, buffers: &mut [RowBuffers]) {
        let Self { metrics, physics, state, forcing, .. } = self;
        Rows { metrics, physics: *physics, state, forcing: forcing.as_ref() }.all(out, buffers);
    }
}

impl<'a> Rows<'a> {
    fn all(self, out: &mut Fields, row_buffers: &mut [RowBuffers]) {
        let [nx, ny] = self.metrics.each_ref().map(Metric::cells);
        let (pitch, band) = (nx + 2, (ny - 1).div_ceil(row_buffers.len()));
        let [r_u, r_v] = out.velocity.each_mut().map(memory);
        let r_p = memory(&mut out.pressure);
        let (r_v_first, r_v) = r_v[pitch..].split_at_mut(pitch);
        let buffers = &mut row_buffers[0];
        self.v_momentum(1, &buffers.zeros, &mut buffers.q_v_below, r_v_first);

        let outputs = [&mut r_u[pitch..], r_v, &mut r_p[pitch..]];
        let [r_u, r_v, r_p] = outputs.map(|r| r[..(ny - 1) * pitch].chunks_mut(band * pitch));
        let bands = (1..).step_by(band).zip(row_buffers).zip(r_u.zip(r_v).zip(r_p));
        parallel::for_each(bands, |((first, buffers), ((r_u, r_v), r_p))| {
            vectorized(
                #[inline(always)]
                || self.band(first, buffers, [r_u, r_v, r_p]),
            );
        });
    }

    /// The rows from `first` on of the residuals of u and p, and of v the row above each.
    #[inline(always)]
    fn band(self, first: usize, buffers: &mut RowBuffers, [r_u, r_v, r_p]: [&mut [f64]; 3]) {
        let RowBuffers { q_u, q_v_below, q_v_above, zeros } = buffers;
        let pitch = zeros.len();
        self.v_momentum(first, zeros, q_v_below, q_u);
        for start in (0..r_u.len()).step_by(pitch) {
            let (j, row) = (first + start / pitch, start..start + pitch);
            self.u_momentum(j, zeros, q_u, &mut r_u[row.clone()]);
            self.v_momentum(j + 1, zeros, q_v_above, &mut r_v[row.clone()]);
            self.pressure_equation(j, zeros, q_u, [q_v_below, q_v_above], &mut r_p[row]);
            std::mem::swap(q_v_below, q_v_above);
        }
    }

    #[inline(always)]
    fn u_momentum(self, j: usize, zeros: &[f64], q: &mut [f64], residual: &mut [f64]) {
        let ([x, y], [u, v]) = (self.metrics, &self.state.velocity);
        let n = x.cells();
        let at = |array, di, j| &row(array, j)[di..][..n];
        let (west, center, east) = (at(u, 0, j), at(u, 1, j), at(u, 2, j));
        let (south, north) = (at(u, 1, j - 1), at(u, 1, j + 1));
        let (v_south, v_north) = ([at(v, 0, j), at(v, 1, j)], [at(v, 0, j + 1), at(v, 1, j + 1)]);
        let p = [at(&self.state.pressure, 0, j), at(&self.state.pressure, 1, j)];
        let force = &self.forcing.map_or(zeros, |f| row(&f.velocity[0], j))[1..][..n];
        let (per_gap, per_width) = (&x.per_gap[1..][..n], [0, 1].map(|k| &x.per_width[k..][..n]));
        let (per_height, per_across) = (y.per_width[j], [y.per_gap[j], y.per_gap[j + 1]]);
        let (q, residual) = (&mut q[1..][..n], &mut residual[1..][..n]);
        for i in 0..n {
            let face = FaceStencil {
                center: center[i],
                along: [west[i], east[i]],
                across: [south[i], north[i]],
                advecting: [v_south[0][i] + v_south[1][i], v_north[0][i] + v_north[1][i]],
                pressure: [p[0][i], p[1][i]],
                force: force[i],
                per_size: [per_gap[i], per_height],
                per_along: [per_width[0][i], per_width[1][i]],
                per_across,
            };
            (q[i], residual[i]) = face.balance(&self.physics);
        }
        for beside_wall in [0, n - 1] {
            q[beside_wall] += residual[beside_wall];
        }
    }

    #[inline(always)]
    fn v_momentum(self, j: usize, zeros: &[f64], q: &mut [f64], residual: &mut [f64]) {
        let ([x, y], [u, v]) = (self.metrics, &self.state.velocity);
        let n = x.cells() - 1;
        let at = |array, di, j| &row(array, j)[di..][..n];
        let (west, center, east) = (at(v, 0, j), at(v, 1, j), at(v, 2, j));
        let (south, north) = (at(v, 1, j - 1), at(v, 1, j + 1));
        let (u_west, u_east) = ([at(u, 1, j - 1), at(u, 1, j)], [at(u, 2, j - 1), at(u, 2, j)]);
        let p = [at(&self.state.pressure, 1, j - 1), at(&self.state.pressure, 1, j)];
        let force = &self.forcing.map_or(zeros, |f| row(&f.velocity[1], j))[1..][..n];
        let (per_width, per_gap) = (&x.per_width[1..][..n], [1, 2].map(|k| &x.per_gap[k..][..n]));
        let (per_height, per_along) = (y.per_gap[j], [y.per_width[j - 1], y.per_width[j]]);
        let (q, residual) = (&mut q[1..][..n], &mut residual[1..][..n]);
        for i in 0..n {
            let face = FaceStencil {
                center: center[i],
                along: [south[i], north[i]],
                across: [west[i], east[i]],
                advecting: [u_west[0][i] + u_west[1][i], u_east[0][i] + u_east[1][i]],
                pressure: [p[0][i], p[1][i]],
                force: force[i],
                per_size: [per_height, per_width[i]],
                per_along,
                per_across: [per_gap[0][i], per_gap[1][i]],
            };
            (q[i], residual[i]) = face.balance(&self.physics);
        }
        if j == 1 || j == y.cells() {
            q.iter_mut().zip(residual).for_each(|(q, residual)| *q += *residual);
        }
    }

    /// (1.4), by the divergence (3.4) of νq − c²u.
    #[inline(always)]
    fn pressure_equation(
        self,
        j: usize,
        zeros: &[f64],
        q_u: &[f64],
        q_v: [&[f64]; 2],
        residual: &mut [f64],
    ) {
        let ([x, y], [u, v]) = (self.metrics, &self.state.velocity);
        let n = x.cells() - 1;
        let (u, q_u) = ([1, 2].map(|k| &row(u, j)[k..][..n]), [1, 2].map(|k| &q_u[k..][..n]));
        let (v, q_v) = ([j, j + 1].map(|j| &row(v, j)[1..][..n]), q_v.map(|q| &q[1..][..n]));
        let source = &self.forcing.map_or(zeros, |f| row(&f.pressure, j))[1..][..n];
        let (per_width, per_height) = (&x.per_width[1..][..n], y.per_width[j]);
        let Physics { viscosity, sound_speed_squared, .. } = self.physics;
        let residual = &mut residual[1..][..n];
        for i in 0..n {
            let rise = |q: [&[f64]; 2], velocity: [&[f64]; 2]| {
                viscosity * (q[1][i] - q[0][i])
                    - sound_speed_squared * (velocity[1][i] - velocity[0][i])
            };
            residual[i] = rise(q_u, u) * per_width[i] + rise(q_v, v) * per_height + source[i];
        }
    }
}
