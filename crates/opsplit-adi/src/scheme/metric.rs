//! The spacings of the staggered grid along one direction.

use grid_core::Axis;

/// Positions and inverse spacings along one axis of N cells.
#[derive(Clone, Debug)]
pub(crate) struct Metric {
    pub(crate) axis: Axis,
    /// x_{k−½} for k = 0..=N+1; the first and last are mirror images in the walls.
    pub(crate) faces: Vec<f64>,
    /// 1/(x_k − x_{k−1}), across face k = 1..=N.
    pub(crate) per_gap: Vec<f64>,
    /// 1/(x_{k+½} − x_{k−½}), across node k = 0..=N.
    pub(crate) per_width: Vec<f64>,
}

impl Metric {
    pub(crate) fn new(axis: &Axis) -> Self {
        let cells = axis.cells();
        // Equal cells stay exactly equal, however far from the origin they lie.
        let mut gaps: Vec<f64> = match axis.uniform_spacing() {
            Some(spacing) => vec![spacing; cells],
            None => axis.spacings().collect(),
        };
        gaps.insert(0, gaps[0]);
        gaps.push(gaps[cells]);
        let mut faces = axis.staggered().nodes().to_vec();
        faces[0] -= gaps[0] / 2.0;
        faces[cells + 1] += gaps[cells] / 2.0;
        Self {
            axis: axis.clone(),
            faces,
            per_gap: gaps.iter().map(|gap| gap.recip()).collect(),
            per_width: gaps.array_windows().map(|[a, b]| 2.0 / (a + b)).collect(),
        }
    }

    pub(crate) fn cells(&self) -> usize {
        self.axis.cells()
    }

    pub(crate) fn nodes(&self) -> &[f64] {
        self.axis.nodes()
    }

    /// The length that the control volumes of the interior nodes cover.
    pub(crate) fn interior_length(&self) -> f64 {
        self.per_width[1..self.cells()].iter().map(|per_width| per_width.recip()).sum()
    }
}
