//! The solve on the coarsest grid: Newton's method.
//!
//! Once the divergence is right, every admissible change of velocity is the curl of a stream
//! function at the cell centres, and the curl of the momentum residual holds no pressure. That
//! leaves one unknown per cell and a narrow band.

use algebra::BandMatrix;
use ndarray::{Array2, Zip};

use super::curl::Centers;
use super::potential::{correct_divergence, correct_pressure};
use crate::scheme::{AdiLevel, Scales};

/// An equation reaches two centres away. Colouring centre (i, j) by i + 5j modulo 13 puts each
/// colour exactly once in that diamond, so 13 probes give the whole Jacobian.
const COLORS: usize = 13;
/// Old factors are kept while each correction is at most this fraction of the one before.
const GOOD_CONTRACTION: f64 = 0.6;
const MAX_FACTORIZATIONS: usize = 6;
const LEAST_DAMPING: f64 = 0.25;
/// A correction this small, relative to the flux across the box, is round-off.
const NEGLIGIBLE: f64 = 1e-15;

/// What a solve is to reach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    /// The last correction, as a fraction of the first.
    pub(super) reduction: f64,
    /// With a diagonal shift σ the solve is one implicit Euler step of length 1/σ, and not a steady solve.
    pub(super) shift: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Newton {
    centers: Centers,
    matrix: BandMatrix,
    jacobian: Jacobian,
    /// The velocity that the solve began with, and the one before the last step.
    anchor: [Array2<f64>; 2],
    saved_velocity: [Array2<f64>; 2],
    shift: f64,
    /// The stream function of the next correction.
    correction: Vec<f64>,
    probes: [Vec<f64>; 2],
}

/// What the factors in hand belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Jacobian {
    None,
    EarlierState,
    PresentState,
}

impl Newton {
    pub(super) fn new(level: &AdiLevel) -> Self {
        let centers = Centers::new(level.cells());
        let vector = || vec![0.0; centers.len()];
        Self {
            matrix: BandMatrix::zeros(centers.len(), centers.bandwidth()),
            jacobian: Jacobian::None,
            shift: 0.0,
            anchor: level.state.velocity.clone(),
            saved_velocity: level.state.velocity.clone(),
            correction: vector(),
            probes: [vector(), vector()],
            centers,
        }
    }

    /// The multiplications in one factorisation on this level.
    pub(super) fn cost(level: &AdiLevel) -> f64 {
        let centers = Centers::new(level.cells());
        centers.len() as f64 * (centers.bandwidth() as f64).powi(2)
    }

    /// Solves the level's problem from its present state, and says whether that succeeded. If not,
    /// only the divergence has changed. Factors from earlier solves are reused while they work.
    pub(super) fn solve(&mut self, level: &mut AdiLevel, scales: &Scales, goal: Goal) -> bool {
        correct_divergence(level);
        copy(&level.state.velocity, &mut self.anchor);
        self.shift = goal.shift;
        if !self.solve_momentum(level, scales, goal.reduction) {
            copy(&self.anchor, &mut level.state.velocity);
            self.jacobian = Jacobian::None;
            return false;
        }
        self.compute_residual(level);
        correct_pressure(level);
        true
    }

    fn compute_residual(&self, level: &mut AdiLevel) {
        level.compute_residual();
        for d in 0..2 {
            Zip::from(&mut level.work.velocity[d])
                .and(&level.state.velocity[d])
                .and(&self.anchor[d])
                .for_each(|residual, now, anchor| *residual -= self.shift * (now - anchor));
        }
    }

    /// A step is accepted if the correction that follows it, with the same factors, is smaller.
    fn solve_momentum(&mut self, level: &mut AdiLevel, scales: &Scales, reduction: f64) -> bool {
        let negligible = NEGLIGIBLE * scales.speed * scales.length;
        let (mut goal, mut factorizations, mut damping) = (None, 0, 1.0);
        self.jacobian = self.jacobian.aged();
        loop {
            if self.jacobian == Jacobian::None {
                factorizations += 1;
                if factorizations > MAX_FACTORIZATIONS || !self.factor(level, scales) {
                    return false;
                }
            }
            let mut size = self.find_correction(level);
            let goal = *goal.get_or_insert(negligible.max(reduction * size));
            let contraction = loop {
                copy(&level.state.velocity, &mut self.saved_velocity);
                self.centers.add_velocity(&self.correction, damping, level);
                if size <= goal {
                    return true;
                }
                let before = size;
                size = self.find_correction(level);
                tracing::trace!(size, before, damping, "Newton step");
                if !(size <= GOOD_CONTRACTION * before) {
                    break size / before;
                }
                (self.jacobian, damping) = (self.jacobian.aged(), 1.0);
            };
            if contraction < 1.0 {
                (self.jacobian, damping) = (Jacobian::None, 1.0);
                continue;
            }
            copy(&self.saved_velocity, &mut level.state.velocity);
            if size <= 1e3 * negligible {
                return true;
            } else if self.jacobian == Jacobian::EarlierState {
                self.jacobian = Jacobian::None;
            } else if damping > LEAST_DAMPING {
                damping /= 2.0;
            } else {
                return false;
            }
        }
    }

    /// Solves for the next correction, and returns its root mean square.
    fn find_correction(&mut self, level: &mut AdiLevel) -> f64 {
        self.compute_residual(level);
        self.centers.curl_residual(level, &mut self.correction);
        self.matrix.solve(&mut self.correction);
        let squares: f64 = self.correction.iter().map(|psi| psi * psi).sum();
        (squares / self.correction.len() as f64).sqrt()
    }

    /// Factors minus the Jacobian. The residual is quadratic, so central differences are exact.
    fn factor(&mut self, level: &mut AdiLevel, scales: &Scales) -> bool {
        let [nx, ny] = level.cells();
        let probe = scales.speed * scales.length / nx.max(ny) as f64;
        let (centers, color) = (self.centers, |[i, j]: [usize; 2]| (i + 5 * j) % COLORS);
        self.matrix.clear();
        copy(&level.state.velocity, &mut self.saved_velocity);
        for probed in 0..COLORS {
            for center in centers.all() {
                self.correction[centers.number(center)] = f64::from(color(center) == probed);
            }
            for (k, sign) in [-1.0, 1.0].into_iter().enumerate() {
                centers.add_velocity(&self.correction, sign * probe, level);
                self.compute_residual(level);
                centers.curl_residual(level, &mut self.probes[k]);
                copy(&self.saved_velocity, &mut level.state.velocity);
            }
            let [minus, plus] = &self.probes;
            for center in centers.all().filter(|&center| color(center) == probed) {
                for row in centers.diamond(center).map(|reached| centers.number(reached)) {
                    let derivative = (plus[row] - minus[row]) / (2.0 * probe);
                    self.matrix[[row, centers.number(center)]] = -derivative;
                }
            }
        }
        let factored = self.matrix.factor().is_ok();
        tracing::trace!(nx, ny, factored, "factored the Jacobian");
        self.jacobian = if factored { Jacobian::PresentState } else { Jacobian::None };
        factored
    }
}

fn copy(from: &[Array2<f64>; 2], to: &mut [Array2<f64>; 2]) {
    to.iter_mut().zip(from).for_each(|(to, from)| to.assign(from));
}

impl Jacobian {
    fn aged(self) -> Self {
        if self == Self::PresentState { Self::EarlierState } else { self }
    }
}
