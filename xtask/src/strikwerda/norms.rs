//! The error norm of Tables 1 and 3.

use grid_core::Flow;
use interp::Frame;
use validate::ExactSolution;

/// The errors in u, v and p on one grid, using every `stride`-th row of it.
///
/// The norm is the trapezoidal L² norm, not divided by the area. Components are along the grid's
/// own axes, and the pressure error counts from its mean.
pub(super) fn errors(
    flow: &Flow<2>,
    patch: usize,
    exact: &ExactSolution<2>,
    stride: usize,
) -> [f64; 3] {
    let fields =
        [&flow.velocity()[0], &flow.velocity()[1], flow.pressure()].map(|f| &f.fields()[patch]);
    let grid = fields[2].grid();
    let errors_at = |node: [usize; 2]| {
        let [u, v, p] = fields.map(|field| field.get(node));
        let (u, v, p, position) = (u?, v?, p?, grid.node(node));
        let [exact_u, exact_v] = exact.velocity(position, 0.0);
        let [u, v] = Frame::of(grid, position).components([u - exact_u, v - exact_v]);
        Some(([u, v, p - exact.pressure(position, 0.0)], area_scale(flow, patch, node)))
    };
    let [dx, dy] = grid.axes().each_ref().map(|axis| axis.max_spacing());
    let mut samples = Vec::new();
    for [i, j] in grid.indices().filter(|[_, j]| j.is_multiple_of(stride)) {
        let corners = [[i, j], [i + 1, j], [i, j + stride], [i + 1, j + stride]].map(errors_at);
        samples.extend(corners.into_iter().collect::<Option<Vec<_>>>().unwrap_or_default());
    }
    let integral = |term: &dyn Fn([f64; 3]) -> f64| {
        let sum: f64 = samples.iter().map(|&(errors, scale)| scale * term(errors)).sum();
        sum * dx * dy * stride as f64 / 4.0
    };
    let offsets = [0.0, 0.0, integral(&|errors| errors[2]) / integral(&|_| 1.0)];
    [0, 1, 2].map(|k| integral(&|errors| (errors[k] - offsets[k]).powi(2)).sqrt())
}

/// The area per unit of the grid's coordinates: the radius, on a polar grid.
fn area_scale(flow: &Flow<2>, patch: usize, node: [usize; 2]) -> f64 {
    let grid = flow.pressure().fields()[patch].grid();
    grid.mapping().map_or(1.0, |mapping| {
        let [[a, b], [c, d]] =
            mapping.coordinate_gradients([0, 1].map(|k| grid.axes()[k].nodes()[node[k]]));
        (a * d - b * c).abs().recip()
    })
}
