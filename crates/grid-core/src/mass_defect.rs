//! Whether a computed flow carries the mass that its data give it.
//!
//! The flux out of a part of the box must vanish. Where the velocity is given, it is integrated from the
//! data. On an outflow, or on a plane through a closed box, it is measured.

use std::array::from_fn;

use crate::quadrature::GAUSS;
use crate::{Cells, Condition, Grid, Integrated, Point, Problem, Side, indices, lagrange};

/// A defect counts from this fraction of the flow on.
const LEAST: f64 = 0.01;
/// The error of a second-order scheme in a resolved profile is up to so many times the trapezoidal rule's.
const ORDINARY: f64 = 3.0;
/// No plane is laid within so many nodes of an inlet beside it, where the flow is too rough to measure.
const CLEARANCE: usize = 3;
/// Data that change are looked at so many times for their greatest flow.
const TIMES: u32 = 16;

/// A node of a face: its index, and its area by the trapezoidal rule and by cubics.
type Element<const D: usize> = ([usize; D], [f64; 2]);

/// The velocity at each of some points, unless one lies outside the fluid.
type Sampler<'a, const D: usize> = &'a dyn Fn(&[Point<D>]) -> Option<Vec<Point<D>>>;

impl<const D: usize> Problem<D> {
    /// The fraction of the through-flow that a flow in a box gains, or loses if negative, where that is
    /// well beyond the error of a resolved flow. No fluid may cross the surface of a body.
    #[doc(hidden)]
    pub fn mass_defect(&self, grid: &Grid<D>, time: f64, flow: Sampler<D>) -> Option<f64> {
        let (mut given, mut outflows) = (Vec::new(), Vec::new());
        for side in Side::all::<D>() {
            match self.condition(side) {
                Condition::Velocity(field) => {
                    given.push((
                        side,
                        Cells::of(self, grid, Some(side)).integrate(field, &|_| true),
                    ));
                }
                Condition::Outflow => outflows.push(side),
                _ => {}
            }
        }
        let audit = Audit { grid, given, time, flow };
        let greatest = audit.greatest_flow();
        if greatest == 0.0 {
            return None;
        }
        if !outflows.is_empty() {
            return audit.defect(grid.cells(), &outflows, greatest);
        }
        let periodic = Cells::of(self, grid, None).periodic;
        let planes = Side::all::<D>().filter(|side| side.end().pick(false, true));
        planes.filter(|side| !periodic[side.direction()]).find_map(|side| {
            let mut last = grid.cells();
            last[side.direction()] /= 2;
            audit.defect(last, &[side], greatest)
        })
    }
}

struct Audit<'a, const D: usize> {
    grid: &'a Grid<D>,
    given: Vec<(Side, Integrated<D>)>,
    time: f64,
    flow: Sampler<'a, D>,
}

impl<const D: usize> Audit<'_, D> {
    /// Through any one side, until now: what a pulse leaves behind is judged against the pulse.
    fn greatest_flow(&self) -> f64 {
        let mut greatest: f64 = 0.0;
        for (side, data) in &self.given {
            let count = if data.field.is_steady() { 0 } else { TIMES };
            let earlier = (0..count).map(|k| self.time * (f64::from(k) + 0.382) / f64::from(TIMES));
            let events = data.events.iter().take(count as usize).map(|event| event.time);
            let elements = elements(self.grid, self.grid.cells(), *side);
            for time in earlier.chain(events).filter(|&time| time < self.time).chain([self.time]) {
                let flux = |(node, area): &Element<D>| {
                    area[0] * data.field.at(self.grid.node(*node), time)[side.direction()].abs()
                };
                greatest = greatest.max(elements.iter().map(flux).sum());
            }
        }
        greatest
    }

    /// Of the part of the box up to its `last` node, whose sides are given but for the `measured` ones.
    fn defect(&self, last: [usize; D], measured: &[Side], greatest: f64) -> Option<f64> {
        let (mut net, mut gross, mut ordinary) = (0.0, 0.0, 0.0);
        let cut = (0..D).find(|&d| last[d] < self.grid.cells()[d]);
        for (side, data) in self.given.iter().filter(|pair| !measured.contains(&pair.0)) {
            for (node, area) in elements(self.grid, last, *side) {
                let velocity = data.field.at(self.grid.node(node), self.time)[side.direction()];
                let flux = side.end().outward() * velocity * area[usize::from(!data.is_averaged)];
                let is_at_cut = cut.is_some_and(|d| node[d] + CLEARANCE >= last[d]);
                if is_at_cut && flux.abs() > 1e-3 * greatest {
                    return None;
                }
                (net, gross) = (net + flux, gross + flux.abs());
            }
        }
        for side in measured {
            let (elements, mut sums) = (elements(self.grid, last, *side), [0.0; 2]);
            let points: Vec<_> = elements.iter().map(|element| self.grid.node(element.0)).collect();
            for ((_, area), velocity) in elements.iter().zip((self.flow)(&points)?) {
                let fluxes =
                    area.map(|area| side.end().outward() * velocity[side.direction()] * area);
                (sums, gross) = (from_fn(|k| sums[k] + fluxes[k]), gross + fluxes[1].abs());
            }
            (net, ordinary) = (net + sums[1], ordinary + ORDINARY * (sums[1] - sums[0]).abs());
        }
        let size = greatest.max(0.5 * gross);
        // A sliding wall may have a normal velocity that is all rounding.
        let is_crossed = greatest > 1e-6 * gross;
        (is_crossed && net.abs() > (LEAST * size).max(ordinary)).then_some(net / size)
    }
}

/// Those of one side of the part of a box up to its `last` node.
fn elements<const D: usize>(grid: &Grid<D>, last: [usize; D], side: Side) -> Vec<Element<D>> {
    let across = side.direction();
    let weights: [_; D] = from_fn(|d| match d == across {
        true => vec![[1.0; 2]],
        false => quadrature_weights(&grid.axes()[d].nodes()[..=last[d]]),
    });
    let element = |mut node: [usize; D]| {
        let area = [0, 1].map(|rule| (0..D).map(|d| weights[d][node[d]][rule]).product());
        node[across] = side.end().pick(0, last[across]);
        (node, area)
    };
    indices(weights.each_ref().map(Vec::len)).map(element).collect()
}

/// By the trapezoidal rule, and by a cubic in each cell.
fn quadrature_weights(nodes: &[f64]) -> Vec<[f64; 2]> {
    let (mut weights, width) = (vec![[0.0; 2]; nodes.len()], nodes.len().min(4));
    for (cell, &[a, b]) in nodes.array_windows().enumerate() {
        weights[cell..][..2].iter_mut().for_each(|weight| weight[0] += 0.5 * (b - a));
        let first = cell.saturating_sub(1).min(nodes.len() - width);
        for (place, share) in GAUSS {
            let [values] = lagrange::weights::<1, 4>(&nodes[first..][..width], a + place * (b - a));
            (0..width).for_each(|k| weights[first + k][1] += share * (b - a) * values[k]);
        }
    }
    weights
}
