//! The systems (I − τA)d = r on a bundle of [`LANES`] neighbouring lines.
//!
//! On each line the pressure is coupled to the velocity along it, in a pentadiagonal system for
//! p₁, u₂, p₂, …, u_{N−1}, p_{N−1}. The velocity across the line has a tridiagonal one. The
//! advecting velocities are those of level n.

use fearless_simd::Simd;
use fearless_simd::prelude::*;
use ndarray::{ArrayView2, ArrayViewMut2};

use super::banded::{Elimination, LANES, Lanes, Workspace};
use super::{Metric, Physics};

/// The operator I − τA along one direction, less the advecting velocities.
#[derive(Clone, Debug)]
pub(super) struct LineOperator {
    /// For k = 1..N.
    nodes: Vec<NodeEntries>,
}

/// The entries of the three rows at node k and face k. Pairs are behind, then ahead.
#[derive(Clone, Copy, Debug)]
struct NodeEntries {
    /// Face k and face k + 1 are linked by `diffusion` + `link_advection`·(u_k + u_{k+1}): in
    /// the row of the first, and of the second.
    link_advection: [f64; 2],
    face_diagonal: f64,
    gradient: [f64; 2],
    /// The pressure and the velocity across share the second difference (3.1).
    diffusion: [f64; 2],
    node_diagonal: f64,
    divergence: [f64; 2],
    transverse_advection: f64,
    /// ν/(x_{k+½} − x_{k−½}): how the pressure equation sees the momentum equation.
    momentum_weight: f64,
}

/// Arrays indexed `[along, line]`, contiguous across the lines.
pub(super) struct Bundle<'a> {
    /// The velocity along the lines, starting with the line before them.
    pub(super) velocity: ArrayView2<'a, f64>,
    /// The right sides, then the solutions: of the velocity along, the one across, the pressure.
    pub(super) sides: [ArrayViewMut2<'a, f64>; 3],
}

/// Room for both eliminations.
#[derive(Clone, Debug)]
pub(super) struct Eliminations {
    coupled: Workspace<3>,
    transverse: Workspace<2>,
}

impl Eliminations {
    pub(super) fn new(cells: usize) -> Self {
        Self { coupled: Workspace::new(2 * cells), transverse: Workspace::new(cells) }
    }
}

impl LineOperator {
    pub(super) fn new(cells: usize) -> Self {
        Self { nodes: Vec::with_capacity(cells) }
    }

    /// Makes this the operator along `metric`, from (3.1) to (3.4) and the advection of §3.
    pub(super) fn assemble(&mut self, metric: &Metric, physics: Physics, tau: f64) {
        let Metric { per_gap, per_width, .. } = metric;
        let (viscous, carried) = (tau * physics.viscosity, tau * physics.advection / 4.0);
        let entries = |k: usize| {
            let diffusion = [k, k + 1].map(|face| -viscous * per_width[k] * per_gap[face]);
            let divergence = tau * physics.sound_speed_squared * per_width[k];
            NodeEntries {
                link_advection: [carried * per_gap[k], -carried * per_gap[k + 1]],
                face_diagonal: 1.0 + viscous * per_gap[k] * (per_width[k - 1] + per_width[k]),
                gradient: [-tau * per_gap[k], tau * per_gap[k]],
                diffusion,
                node_diagonal: 1.0 - diffusion[0] - diffusion[1],
                divergence: [-divergence, divergence],
                transverse_advection: carried * per_width[k],
                momentum_weight: physics.viscosity * per_width[k],
            }
        };
        self.nodes.clear();
        self.nodes.extend((1..metric.cells()).map(entries));
    }

    /// Solves both systems. Their rows alternate, so that each fills the other's waits for division.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(&self, simd: S, bundle: Bundle, room: &mut Eliminations) {
        let Bundle { velocity, sides: [mut along, mut across, mut pressure] } = bundle;
        let mut coupled = Elimination::new(simd, &mut room.coupled);
        let mut transverse = Elimination::new(simd, &mut room.transverse);
        let last = self.nodes.len();

        let mut link_behind = Lanes::splat(simd, 0.0);
        for (k, node) in (1..).zip(&self.nodes) {
            let faces = [load(simd, &velocity, k, 1), load(simd, &velocity, k + 1, 1)];
            let links = node.links(faces[0] + faces[1]);
            let mut pressure_row = node.pressure_row(simd);
            // Beside a wall, the momentum equation on the fixed face eliminates the wall pressure.
            if k == 1 {
                pressure_row[2] += node.diffusion[0];
                pressure_row[3] -= links[0] * node.momentum_weight;
            } else {
                let row = node.velocity_row(simd, link_behind, links[0]);
                coupled.push(row, load(simd, &along.view(), k, 0));
            }
            if k == last {
                pressure_row[2] += node.diffusion[1];
                pressure_row[1] += links[1] * node.momentum_weight;
            }
            coupled.push(pressure_row, load(simd, &pressure.view(), k, 0));
            link_behind = links[1];

            let behind = faces[0] + load(simd, &velocity, k, 0);
            let ahead = faces[1] + load(simd, &velocity, k + 1, 0);
            transverse
                .push(node.transverse_row(simd, behind, ahead), load(simd, &across.view(), k, 0));
        }

        let (mut coupled, mut transverse) = (coupled.solve(), transverse.solve());
        for k in (1..last + 1).rev() {
            store(transverse.pop(), &mut across, k);
            store(coupled.pop(), &mut pressure, k);
            if k > 1 {
                store(coupled.pop(), &mut along, k);
            }
        }
    }
}

impl NodeEntries {
    #[inline(always)]
    fn links<S: Simd>(&self, velocity_sum: Lanes<S>) -> [Lanes<S>; 2] {
        [
            velocity_sum * self.link_advection[0] + self.diffusion[0],
            velocity_sum * self.link_advection[1] + self.diffusion[1],
        ]
    }

    /// The momentum equation (1.1) along the line.
    #[inline(always)]
    fn velocity_row<S: Simd>(&self, simd: S, behind: Lanes<S>, ahead: Lanes<S>) -> [Lanes<S>; 5] {
        [
            behind,
            Lanes::splat(simd, self.gradient[0]),
            Lanes::splat(simd, self.face_diagonal),
            Lanes::splat(simd, self.gradient[1]),
            ahead,
        ]
    }

    /// The pressure equation (1.4).
    #[inline(always)]
    fn pressure_row<S: Simd>(&self, simd: S) -> [Lanes<S>; 5] {
        [
            Lanes::splat(simd, self.diffusion[0]),
            Lanes::splat(simd, self.divergence[0]),
            Lanes::splat(simd, self.node_diagonal),
            Lanes::splat(simd, self.divergence[1]),
            Lanes::splat(simd, self.diffusion[1]),
        ]
    }

    /// The momentum equation across the line, given twice the advecting velocity on either side.
    #[inline(always)]
    fn transverse_row<S: Simd>(&self, simd: S, behind: Lanes<S>, ahead: Lanes<S>) -> [Lanes<S>; 3] {
        [
            self.diffusion[0] - behind * self.transverse_advection,
            Lanes::splat(simd, self.node_diagonal),
            self.diffusion[1] + ahead * self.transverse_advection,
        ]
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, lines: &ArrayView2<f64>, k: usize, first: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &lines.row(k).to_slice().unwrap_or_default()[first..][..LANES])
}

#[inline(always)]
fn store<S: Simd>(value: Lanes<S>, lines: &mut ArrayViewMut2<f64>, k: usize) {
    value.store_slice(lines.row_mut(k).into_slice().unwrap_or_default());
}
