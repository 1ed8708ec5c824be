//! Local extrema of a plane field, located between its nodes.

use crate::{Field, Point};

/// Whether an [`Extremum`] is a pit or a peak.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtremumKind {
    /// A pit. Of a stream function, the centre of a clockwise vortex.
    Minimum,
    /// A peak. Of a stream function, the centre of an anticlockwise vortex.
    Maximum,
}

/// A local extremum of a plane field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// Where it lies.
    pub position: Point<2>,
    /// The value there.
    pub value: f64,
    /// Pit or peak.
    pub kind: ExtremumKind,
}

impl Field<2> {
    /// The interior extrema, the greatest in magnitude first. Each is the vertex of the quadratic
    /// through the 3 × 3 nodes around an extreme node. Nodes next to the edge do not count: beside
    /// a wall a stream function is so flat that any error makes an extremum.
    pub fn extrema(&self) -> Vec<Extremum> {
        let largest = self.points().fold(0.0, |most: f64, (_, value)| most.max(value.abs()));
        let noise = 64.0 * f64::EPSILON * largest;
        let [nx, ny] = self.grid().cells();
        let extremum = |[i, j]: [usize; 2]| {
            let is_inside =
                (2..nx.saturating_sub(1)).contains(&i) && (2..ny.saturating_sub(1)).contains(&j);
            let patch = is_inside.then(|| self.patch([i - 1, j - 1]))??;
            let kind = classify(patch.as_flattened(), noise)?;
            Some(self.vertex([i, j], &patch, kind))
        };
        let mut extrema: Vec<_> = self.grid().indices().filter_map(extremum).collect();
        extrema.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
        extrema
    }

    fn patch(&self, [i, j]: [usize; 2]) -> Option<[[f64; 3]; 3]> {
        let column = |i| Some([self.get([i, j])?, self.get([i, j + 1])?, self.get([i, j + 2])?]);
        Some([column(i)?, column(i + 1)?, column(i + 2)?])
    }

    fn vertex(&self, index: [usize; 2], f: &[[f64; 3]; 3], kind: ExtremumKind) -> Extremum {
        let [x, y] = [0, 1].map(|d| &self.grid().axes()[d].nodes()[index[d] - 1..][..3]);
        let (fx, fxx) = parabola(x, [f[0][1], f[1][1], f[2][1]]);
        let (fy, fyy) = parabola(y, f[1]);
        let fxy = (f[2][2] - f[0][2] - f[2][0] + f[0][0]) / ((x[2] - x[0]) * (y[2] - y[0]));
        let determinant = fxx * fyy - fxy * fxy;
        let (dx, dy) = ((fy * fxy - fx * fyy) / determinant, (fx * fxy - fy * fxx) / determinant);
        // A ridge has no vertex nearby; the node itself is then the best estimate.
        let nearby = determinant > 0.0 && dx.abs() <= x[2] - x[0] && dy.abs() <= y[2] - y[0];
        let (dx, dy) = if nearby { (dx, dy) } else { (0.0, 0.0) };
        Extremum {
            position: self.grid().position([x[1] + dx, y[1] + dy]),
            value: f[1][1] + (fx * dx + fy * dy) / 2.0,
            kind,
        }
    }
}

/// Whether the middle of nine values is extreme. Of tied nodes only the first counts, and a patch
/// that is flat to within `noise` along a grid line has no extremum.
fn classify(patch: &[f64], noise: f64) -> Option<ExtremumKind> {
    let is_peak = |sign: f64| {
        let drop = |k: usize| sign * (patch[4] - patch[k]);
        (0..4).all(|k| drop(k) > 0.0 && drop(8 - k) >= 0.0 && drop(k) + drop(8 - k) > noise)
    };
    let kinds = [(ExtremumKind::Maximum, 1.0), (ExtremumKind::Minimum, -1.0)];
    kinds.into_iter().find_map(|(kind, sign)| is_peak(sign).then_some(kind))
}

/// The first and second derivative, at the middle node, of the parabola through three points.
fn parabola(x: &[f64], f: [f64; 3]) -> (f64, f64) {
    let [before, after] = [0, 1].map(|k| (f[k + 1] - f[k]) / (x[k + 1] - x[k]));
    let curvature = 2.0 * (after - before) / (x[2] - x[0]);
    (after - curvature * (x[2] - x[1]) / 2.0, curvature)
}
