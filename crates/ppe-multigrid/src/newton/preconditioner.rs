//! An approximate inverse of the Jacobian: one linear V-cycle on the upwind equations.

use algebra::parallel;

use super::ilu::Ilu;
use crate::hierarchy::Hierarchy;
use crate::jacobian::Direct;
use crate::options::Scheme;
use crate::scheme::{Fields, P};

#[derive(Clone, Debug)]
pub(super) struct Preconditioner {
    /// For every level but the coarsest.
    smoothers: Vec<Ilu>,
    direct: Direct,
    /// The right side and the solution on every level.
    vectors: Vec<[Fields; 2]>,
}

impl Preconditioner {
    pub(super) fn new(hierarchy: &Hierarchy) -> Self {
        let (levels, bottom) = (&hierarchy.levels, hierarchy.bottom());
        Self {
            smoothers: levels[..bottom].iter().map(Ilu::new).collect(),
            direct: Direct::new(&levels[bottom]),
            vectors: levels
                .iter()
                .map(|level| {
                    [(); 2].map(|()| [(); 3].map(|()| vec![0.0; level.operator.node_count()]))
                })
                .collect(),
        }
    }

    /// Linearises every level from `top` down about the state at `top`. A level that is solved
    /// directly by itself needs no smoothing, and keeps its own scheme.
    pub(super) fn rebuild(&mut self, hierarchy: &mut Hierarchy, top: usize, shift: f64) {
        let _span = tracing::trace_span!("preconditioner").entered();
        let (bottom, scales) = (hierarchy.bottom(), hierarchy.scales);
        for depth in top..=bottom {
            if depth > top {
                let (fine, coarse, link) = hierarchy.pair(depth - 1);
                link.restrict_state(fine, coarse);
            }
            let level = &mut hierarchy.levels[depth];
            let own = level.operator.scheme;
            level.operator.scheme = if top == bottom { own } else { Scheme::Upwind };
            match self.smoothers.get_mut(depth) {
                Some(smoother) => smoother.factor(level, &scales, shift, &mut self.vectors[depth]),
                None => self.direct.factor(level, &scales, shift),
            }
            level.operator.scheme = own;
        }
    }

    /// The correction to the state at `top`, and to the constant in its pressure equation.
    pub(super) fn correction(&mut self, hierarchy: &mut Hierarchy, top: usize) -> (&Fields, f64) {
        let level = &mut hierarchy.levels[top];
        level.compute_residual();
        std::mem::swap(&mut level.work, &mut self.vectors[top][0]);
        let constant = self.cycle(hierarchy, top);
        (&self.vectors[top][1], constant)
    }

    fn cycle(&mut self, hierarchy: &mut Hierarchy, depth: usize) -> f64 {
        let (own, coarser) = self.vectors.split_at_mut(depth + 1);
        let [side, solution] = &mut own[depth];
        let Some(smoother) = self.smoothers.get_mut(depth) else {
            std::mem::swap(side, solution);
            return self.direct.solve(solution);
        };
        let (fine, coarse, link) = hierarchy.pair(depth);
        tracing::trace_span!("relaxation")
            .in_scope(|| smoother.presmooth(side, solution, &mut fine.work));
        link.restrict_residual(fine, coarse, &mut coarser[0][0]);
        let constant = self.cycle(hierarchy, depth + 1);

        let (own, coarser) = self.vectors.split_at_mut(depth + 1);
        let ([side, solution], (.., link)) = (&mut own[depth], hierarchy.pair(depth));
        let constant = constant / link.pressure_ratio;
        link.add_correction(&coarser[0][1], solution);
        parallel::update(&mut side[P], |_, value| *value -= constant);
        self.smoothers[depth].postsmooth(side, solution);
        constant
    }
}
