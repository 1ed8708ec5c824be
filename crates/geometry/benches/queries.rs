//! Each query as a shape grows a thousandfold, and the cost of building it.

#![allow(clippy::unwrap_used, reason = "a benchmark fails by panicking")]

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use geometry::{Curve, Frame, Outline, Point, Shape, Smoothing, Solid};

const QUERIES: usize = 1000;

fn flower(points: usize, smoothing: Smoothing) -> Outline {
    let angles = (0..points).map(|k| TAU * k as f64 / points as f64);
    let point =
        |angle: f64| [angle.cos(), angle.sin()].map(|x| x * (1.0 + 0.2 * (5.0 * angle).cos()));
    Curve::polygon(&angles.map(point).collect::<Vec<_>>()).unwrap().smoothed(smoothing).into()
}

/// Discs at quasi-random places, many of which overlap.
fn packing(discs: usize) -> Outline {
    let disc = Outline::ellipse([0.4 / (discs as f64).sqrt(); 2]).unwrap();
    let place =
        |k: usize| Frame::at([0.754_877_666, 0.569_840_291].map(|step| (step * k as f64).fract()));
    Outline::union(&(0..discs).map(|k| disc.moved(place(k)).unwrap()).collect::<Vec<_>>())
}

fn time(criterion: &mut Criterion, name: &str, size: usize, build: &dyn Fn() -> Outline) {
    let shape = build();
    // As on a grid: segments of a cell's length, beside the wall.
    let cell = 0.1 * shape.curves().iter().map(Curve::length).sum::<f64>() / size as f64;
    let segment = |k: usize| {
        let curve = &shape.curves()[k * 7919 % shape.curves().len()];
        let [x, y] = curve.at(0.618_034 * k as f64 * curve.length());
        [[x - 0.3 * cell, y + 0.1 * cell], [x + 0.7 * cell, y + 0.1 * cell]]
    };
    let segments: Vec<[Point<2>; 2]> = (0..QUERIES).map(segment).collect();
    let mut measure = |work: &str, count: usize, run: &dyn Fn()| {
        let mut group = criterion.benchmark_group(format!("{work}, {name} {size:6}"));
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function("geometry", |bencher| bencher.iter(run));
    };
    measure("Inside", QUERIES, &|| {
        segments.iter().for_each(|&[from, _]| _ = black_box(shape.contains(from)))
    });
    measure("Crossings", QUERIES, &|| {
        segments.iter().for_each(|&[from, to]| _ = black_box(shape.crossings(from, to)))
    });
    measure("Nearest", QUERIES, &|| {
        segments.iter().for_each(|&[from, _]| _ = black_box(shape.nearest(from)))
    });
    measure("Building", size, &|| _ = black_box(build()));
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(300))
        .sample_size(10)
        .configure_from_args();
    for size in [100, 100_000] {
        time(&mut criterion, "polygon of", size, &|| flower(size, Smoothing::Never));
        time(&mut criterion, "spline through", size, &|| flower(size, Smoothing::Always));
        time(&mut criterion, "union of discs,", size / 10, &|| packing(size / 10));
    }
}
