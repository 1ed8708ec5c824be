//! The cost of a query, counted in the boxes that it opens.

use std::f64::consts::TAU;

use super::tree::VISITS;
use crate::{Frame, Outline, Shape, Solid};

/// For each kind of query, the mean over points near the surface.
fn visits(outline: &Outline, near: f64) -> [f64; 3] {
    let points = (0..500).map(|k| {
        let curve = &outline.curves()[k * 7919 % outline.curves().len()];
        let [x, y] = curve.at(0.618 * k as f64 * curve.length());
        [x + near * (k as f64).sin(), y + near * (k as f64).cos()]
    });
    let queries: [&dyn Fn([f64; 2]); 3] = [
        &|point| _ = outline.contains(point),
        &|[x, y]| _ = outline.crossings([x, y], [x + near, y - near]),
        &|point| _ = outline.nearest(point),
    ];
    queries.map(|query| {
        VISITS.set(0);
        points.clone().for_each(query);
        VISITS.get() as f64 / 500.0
    })
}

/// From n to n², a logarithm doubles and a square root grows 16 times.
#[test]
fn the_cost_of_a_query_is_logarithmic_in_the_segments_and_the_bodies() {
    let comb = |teeth: usize| {
        let top = (0..=teeth).map(|k| [k as f64 / teeth as f64, 0.5 + 0.5 * (k % 2) as f64]);
        Outline::polygon(&top.chain([[1.0, 0.0], [0.0, 0.0]]).collect::<Vec<_>>()).unwrap()
    };
    let ring = |count: usize| {
        let point = |k: usize| (TAU * k as f64 / count as f64).sin_cos().into();
        Outline::polygon(&(0..count).map(point).collect::<Vec<_>>()).unwrap()
    };
    let squares = |count: usize| {
        let side = count.isqrt();
        let square = Outline::rectangle([0.5 / side as f64; 2]).unwrap();
        let place = |k: usize| Frame::at([k % side, k / side].map(|k| k as f64 / side as f64));
        Outline::union(&(0..count).map(|k| square.moved(place(k)).unwrap()).collect::<Vec<_>>())
    };
    let kinds: [&dyn Fn(usize) -> Outline; 3] = [&comb, &ring, &squares];
    for (kind, shape) in kinds.into_iter().enumerate() {
        let [few, many] = [128, 128 * 128].map(|count| visits(&shape(count), 1.0 / count as f64));
        assert!((0..3).all(|k| many[k] < 2.5 * few[k]), "{kind}: {few:?} {many:?}");
    }
}
