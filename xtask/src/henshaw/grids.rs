//! The paper's grids. Where it gives only counts, the sizes are those of Overture's samples.

use std::array::from_fn;
use std::f64::consts::PI;

use overset::{Axis, Builder, Component, Composite, Frame, MetricTerms, Order};

use crate::study::StudyError;

/// The name of the one body that a grid may have.
pub(super) const BODY: &str = "body";

fn axes<const D: usize>(low: f64, high: f64, cells: usize) -> Result<[Axis; D], StudyError> {
    let axis = Axis::uniform(low, high, cells)?;
    Ok(from_fn(|_| axis.clone()))
}

fn centred<const D: usize>(half: f64, cells: usize) -> Result<Builder<D>, StudyError> {
    Ok(Composite::builder(Component::cartesian("box", axes(-half, half, cells)?)))
}

/// square10, box10, and the squares of Tables 4 and 5.
pub(super) fn unit_box<const D: usize>(
    cells: usize,
    order: Order,
) -> Result<Composite<D>, StudyError> {
    Ok(Composite::builder(Component::cartesian("box", axes(0.0, 1.0, cells)?))
        .order(order)
        .build()?)
}

/// sis: a rotated square in a square.
pub(super) fn square_in_square() -> Result<Composite<2>, StudyError> {
    let inner =
        Component::turned("inner", axes(-0.4, 0.4, 8)?, Frame::at([0.0; 2]).turned(PI / 6.0));
    Ok(centred(1.0, 20)?.component(inner).build()?)
}

/// rbib: a box turned about each axis, in a box.
pub(super) fn box_in_box() -> Result<Composite<3>, StudyError> {
    let turn =
        |frame: Frame<3>, d: usize| frame.turned_about(from_fn(|m| f64::from(m == d)), PI / 4.0);
    let inner =
        Component::turned("inner", axes(-0.4, 0.4, 8)?, (0..3).fold(Frame::at([0.0; 3]), turn));
    Ok(centred(1.0, 20)?.component(inner).build()?)
}

/// An axis with so many more cells of its width at each end.
fn extended(
    [low, high]: [f64; 2],
    cells: usize,
    [below, above]: [usize; 2],
) -> Result<Axis, StudyError> {
    let width = (high - low) / cells as f64;
    Ok(Axis::uniform(
        low - below as f64 * width,
        high + above as f64 * width,
        cells + below + above,
    )?)
}

/// At second order the grids are the paper's, whose outermost lines are interpolated: the part on
/// which a body's grid is solved then grows with k, into cells that are wider, and that lowers the
/// observed rates. At fourth order the interpolated lines are added outside, so that part stays.
fn added_lines(order: Order) -> usize {
    if order == Order::Second { 0 } else { order.reach() }
}

/// cic or sib: a body of radius ½ in the middle of [−2, 2] each way.
#[derive(Clone, Copy, Debug)]
pub(super) struct BodyInBox {
    /// The cells along a side of the box.
    pub(super) box_cells: usize,
    /// The cells around the annulus, or across a cap.
    pub(super) wall_cells: usize,
    pub(super) radial_cells: usize,
    /// Of the body's grid.
    pub(super) thickness: f64,
    pub(super) order: Order,
    pub(super) metric_terms: MetricTerms,
}

impl BodyInBox {
    /// With the exact metric terms of the authors' code.
    pub(super) fn new([box_cells, wall_cells, radial_cells]: [usize; 3]) -> Self {
        let (order, metric_terms) = (Order::Second, MetricTerms::Exact);
        Self { box_cells, wall_cells, radial_cells, thickness: 0.5, order, metric_terms }
    }

    /// cic, with k times the cells of the coarsest grid of Table 2.
    pub(super) fn circle(k: usize) -> Self {
        Self::new([12 * k, 15 * k, 2 * k])
    }

    /// sib, with k times the cells of the coarsest grid of Table 3.
    pub(super) fn sphere(k: usize) -> Self {
        Self::new([16 * k, 11 * k, 3 * k])
    }

    /// At this order, with our default metric terms.
    pub(super) fn ours(self, order: Order) -> Self {
        Self { order, metric_terms: MetricTerms::default(), ..self }
    }

    pub(super) fn plane(self) -> Result<Composite<2>, StudyError> {
        let (ends, added) = ([0.5, 0.5 + self.thickness], [0, added_lines(self.order)]);
        let radii = extended(ends, self.radial_cells, added)?;
        self.build([Component::annulus(BODY, [0.0; 2], &radii, self.wall_cells)?])
    }

    pub(super) fn solid(self) -> Result<Composite<3>, StudyError> {
        let added = added_lines(self.order);
        let layers = extended([0.0, self.thickness], self.radial_cells, [0, added])?;
        let across = extended([-1.25, 1.25], self.wall_cells, [added; 2])?;
        self.build(Component::caps(BODY, Frame::at([0.0; 3]), [0.5; 3], &layers, &across)?)
    }

    fn build<const D: usize>(
        self,
        grids: impl IntoIterator<Item = Component<D>>,
    ) -> Result<Composite<D>, StudyError> {
        let builder = grids.into_iter().fold(centred(2.0, self.box_cells)?, Builder::component);
        Ok(builder.order(self.order).metric_terms(self.metric_terms).build()?)
    }
}

/// The counts of Table 6, times k. The sizes are ours, and so is the stretching.
pub(super) fn stretched_circle(k: usize) -> Result<Composite<2>, StudyError> {
    let axes = [Axis::uniform(-2.0, 2.0, 40)?, Axis::uniform(-1.0, 1.0, 20)?];
    let widths = (0..13).map(|j| 10_f64.powf(f64::from(j) / 12.0));
    let total: f64 = widths.clone().sum();
    let radii = widths.scan(0.5, |radius, width| {
        *radius += 0.35 * width / total;
        Some(*radius)
    });
    let annulus =
        Component::annulus(BODY, [0.0; 2], &Axis::from_nodes([0.5].into_iter().chain(radii))?, 20)?;
    let builder = Composite::builder(Component::cartesian("channel", axes)).component(annulus);
    Ok(builder.refinement(k as f64).metric_terms(MetricTerms::Exact).build()?)
}
