//! The sequence of grids, and the transfers between neighbours.

use algebra::{Stencils, TensorProduct};
use grid_core::{Axis, Problem, ProblemError, Quantity, lagrange};

use crate::options::Options;
use crate::scheme::{Fields, Operator, P, PpeLevel, Scales, SideKind};

/// With fewer, one relaxation block would hold the pressures of two opposite walls.
pub(crate) const MIN_CELLS: usize = 4;
/// A direction is coarsened only while its spacing is within this factor of the finer one, since
/// relaxation smooths only along the finer.
const ANISOTROPY: f64 = 1.5;
/// Continuation starts from this Reynolds number, and raises it by this factor at a time.
const FIRST_REYNOLDS: f64 = 10.0;
const GROWTH: f64 = 3.0;
/// Beyond this cell Reynolds number the upwind equations are as good as inviscid.
const INVISCID_CELL_REYNOLDS: f64 = 30.0;

/// Levels from the finest, at depth 0, to the coarsest.
#[derive(Clone, Debug)]
pub(crate) struct Hierarchy {
    pub(crate) levels: Vec<PpeLevel>,
    /// `links[k]` joins `levels[k]` to `levels[k + 1]`.
    pub(crate) links: Vec<Link>,
    pub(crate) scales: Scales,
    starts_at_rest: bool,
}

/// Transfers between two uniform grids, whether or not their nodes nest.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// Full weighting: the adjoint of `bilinear` over the control volumes.
    weighting: TensorProduct,
    /// Injection, where the nodes nest.
    sampling: TensorProduct,
    bilinear: TensorProduct,
    cubic: TensorProduct,
    /// Damping makes the pressure equation a multiple of continuity, and the multiple differs from
    /// grid to grid. This is the coarse one over the fine one.
    pub(crate) pressure_ratio: f64,
}

impl Hierarchy {
    /// Coarsens until a level `is_last`, or its finer direction has too few cells.
    pub(crate) fn new(
        problem: &Problem<2>,
        axes: &[Axis; 2],
        scales: Scales,
        options: &Options,
        is_last: impl Fn(&PpeLevel) -> bool,
    ) -> Result<Self, ProblemError> {
        let mut levels = vec![PpeLevel::new(problem, axes.clone(), scales, options)?];
        while let Some(axes) = levels.last().filter(|level| !is_last(level)).and_then(coarser_axes)
        {
            levels.push(PpeLevel::new(problem, axes, scales, options)?);
        }
        let links = levels.array_windows().map(|[fine, coarse]| Link::new(fine, coarse)).collect();
        let starts_at_rest = problem.field(Quantity::InitialVelocity)?.is_zero();
        Ok(Self { levels, links, scales, starts_at_rest })
    }

    pub(crate) fn bottom(&self) -> usize {
        self.links.len()
    }

    /// The level at `depth`, the next coarser one, and their link.
    pub(crate) fn pair(&mut self, depth: usize) -> (&mut PpeLevel, &mut PpeLevel, &mut Link) {
        let (fine, coarse) = self.levels.split_at_mut(depth + 1);
        (&mut fine[depth], &mut coarse[0], &mut self.links[depth])
    }

    /// The viscosities through which the coarsest level is brought from rest, its own last.
    pub(crate) fn continuation(&self) -> impl Iterator<Item = f64> + use<> {
        let (own, Scales { speed, length, .. }) =
            (self.levels[self.bottom()].operator, self.scales);
        let inviscid = speed * own.spacing[0].min(own.spacing[1]) / INVISCID_CELL_REYNOLDS;
        let first = own.advection * speed * length / FIRST_REYNOLDS;
        let thinning = std::iter::successors(Some(first), |viscosity| Some(viscosity / GROWTH));
        let is_wanted = move |viscosity: &f64| *viscosity > own.viscosity.max(inviscid);
        thinning
            .take_while(is_wanted)
            .take(if self.starts_at_rest { usize::MAX } else { 0 })
            .chain([own.viscosity])
    }

    /// Starts the level at `depth` from the solution on the next coarser one.
    pub(crate) fn interpolate(&mut self, depth: usize) {
        let (fine, coarse, link) = self.pair(depth);
        keeping_data(fine, |state| {
            (0..3).for_each(|k| link.cubic.apply(&coarse.state[k], &mut state[k], assign))
        });
    }
}

fn coarser_axes(level: &PpeLevel) -> Option<[Axis; 2]> {
    let (axes, spacing) = (level.grid.axes(), level.operator.spacing);
    let wanted = [0, 1].map(|d| spacing[d] <= ANISOTROPY * spacing[1 - d]);
    let possible = [0, 1].map(|d| wanted[d] && axes[d].cells().div_ceil(2) >= MIN_CELLS);
    possible
        .contains(&true)
        .then(|| [0, 1].map(|d| if possible[d] { axes[d].coarsened() } else { axes[d].clone() }))
}

impl Link {
    fn new(fine: &PpeLevel, coarse: &PpeLevel) -> Self {
        let (fine, coarse) = (fine.operator, coarse.operator);
        let down = |stencils: &dyn Fn(usize, usize) -> Stencils| {
            TensorProduct::new(
                [0, 1].map(|d| stencils(fine.cells[d], coarse.cells[d])),
                fine.pitch(),
                coarse.pitch(),
            )
        };
        let up = |width| {
            TensorProduct::new(
                [0, 1].map(|d| polynomial(coarse.cells[d], fine.cells[d], width)),
                coarse.pitch(),
                fine.pitch(),
            )
        };
        Self {
            weighting: down(&weighting),
            sampling: down(&|from, to| polynomial(from, to, 2)),
            bilinear: up(2),
            cubic: up(4),
            pressure_ratio: if fine.damping > 0.0 { coarse.damping / fine.damping } else { 1.0 },
        }
    }

    /// Gives the coarse level the fine state, but leaves it its own boundary data.
    pub(crate) fn restrict_state(&mut self, fine: &PpeLevel, coarse: &mut PpeLevel) {
        keeping_data(coarse, |state| {
            (0..3).for_each(|k| self.sampling.apply(&fine.state[k], &mut state[k], assign))
        });
    }

    /// Restricts the residual in the fine level's `work`. Rows that only set a value have none.
    pub(crate) fn restrict_residual(
        &mut self,
        fine: &mut PpeLevel,
        coarse: &PpeLevel,
        into: &mut Fields,
    ) {
        let _span = tracing::trace_span!("restriction").entered();
        let clear_settings = |level: &Operator, residual: &mut Fields| {
            for node in level.ring(0) {
                let is_setting = |k| {
                    if k == P {
                        level.lies_on(node, SideKind::Traction)
                    } else {
                        level.is_given(node, k)
                    }
                };
                (0..3)
                    .filter(|&k| is_setting(k))
                    .for_each(|k| residual[k][level.place(node)] = 0.0);
            }
        };
        clear_settings(&fine.operator, &mut fine.work);
        for (k, ratio) in [1.0, 1.0, self.pressure_ratio].into_iter().enumerate() {
            self.weighting
                .apply(&fine.work[k], &mut into[k], |entry, value| *entry = ratio * value);
            // A node on a periodic boundary has half of its control volume at each end.
            for (first, image) in coarse.operator.periodic_pairs() {
                let mean = into[k][first].midpoint(into[k][image]);
                (into[k][first], into[k][image]) = (mean, mean);
            }
        }
        clear_settings(&coarse.operator, into);
    }

    /// Adds a coarse correction, which vanishes where the velocity is given.
    pub(crate) fn add_correction(&mut self, coarse: &Fields, fine: &mut Fields) {
        let _span = tracing::trace_span!("prolongation").entered();
        (0..3).for_each(|k| {
            self.bilinear.apply(&coarse[k], &mut fine[k], |entry, change| *entry += change)
        });
    }
}

/// Overwrites a level's state, and then puts back its given velocities. It uses `work`.
fn keeping_data(level: &mut PpeLevel, write: impl FnOnce(&mut Fields)) {
    let operator = level.operator;
    let given = || {
        operator.ring(0).filter(|&node| operator.is_given(node, 0)).map(|node| operator.place(node))
    };
    given().for_each(|place| (0..2).for_each(|c| level.work[c][place] = level.state[c][place]));
    write(&mut level.state);
    given().for_each(|place| (0..2).for_each(|c| level.state[c][place] = level.work[c][place]));
}

fn assign(entry: &mut f64, value: f64) {
    *entry = value;
}

/// Lagrange interpolation through `width` nodes, between axes of these cell counts.
fn polynomial(from: usize, to: usize, width: usize) -> Stencils {
    Stencils::new(0..to + 1, 0..from + 1, |target| {
        let position = (target * from) as f64 / to as f64;
        let first = (position as usize + 1).saturating_sub(width / 2).min(from + 1 - width);
        let nodes: Vec<f64> = (first..first + width).map(|k| k as f64).collect();
        (first, (0..width).map(|k| lagrange::basis(&nodes, k, position)).collect())
    })
}

/// A node on the boundary has half a control volume, which mirrors the residual there.
fn weighting(fine: usize, coarse: usize) -> Stencils {
    Stencils::new(0..coarse + 1, 0..fine + 1, |target| {
        let hat = |k: usize| 1.0 - (k * coarse).abs_diff(target * fine) as f64 / fine as f64;
        let center = target * fine / coarse;
        let sources = (center.saturating_sub(2)..=fine.min(center + 2)).filter(|&k| hat(k) > 0.0);
        let weight = |k: usize| hat(k) * if k == 0 || k == fine { 0.5 } else { 1.0 };
        (sources.clone().next().unwrap_or(center), sources.map(weight).collect())
    })
}
