//! The field's benchmarks, and our own studies that take too long for a plain `verify`.

mod flow;
mod ghia;
mod poisson;
mod published;
mod random_flows;
mod settling;

use crate::henshaw::two_cylinders;
use crate::study::Study;

pub(crate) const STUDIES: &[Study] = &[
    Study {
        id: "benchmark/poisson-circle",
        title: "Poisson's equation around a circle in a channel",
        run: poisson::circle_in_channel,
    },
    Study {
        id: "benchmark/poisson-sphere",
        title: "Poisson's equation around a sphere in a box",
        run: poisson::sphere_in_box,
    },
    Study {
        id: "benchmark/two-cylinders",
        title: "Wall pressure on two cylinders at Re 1000, on finer grids than henshaw/two-cylinders",
        run: |depth| two_cylinders::run(depth.pick([1.0; 2], [2.0, 3.0])),
    },
    Study {
        id: "benchmark/cavity",
        title: "The cavity's extrema, by three methods (Botella and Peyret)",
        run: |_| flow::study(published::cavities()),
    },
    Study {
        id: "benchmark/cavity-ghia",
        title: "The cavity's centre lines, from Re 400 to 5000 (Ghia, Ghia and Shin)",
        run: ghia::run,
    },
    Study {
        id: "benchmark/dfg-2d1",
        title: "A cylinder in a channel at Re 20",
        run: |_| flow::study([published::dfg_2d1()]),
    },
    Study {
        id: "benchmark/dfg-2d2",
        title: "A cylinder in a channel at Re 100",
        run: |_| flow::study([published::dfg_2d2()]),
    },
    Study {
        id: "benchmark/dfg-2d3",
        title: "A cylinder in a stream that rises and falls",
        run: |_| flow::study([published::dfg_2d3()]),
    },
    Study {
        id: "benchmark/cylinder-re40",
        title: "An unbounded cylinder with a steady wake",
        run: |_| flow::study([published::steady_wake()]),
    },
    Study {
        id: "benchmark/cylinder-re100",
        title: "An unbounded cylinder that sheds vortices",
        run: |_| flow::study([published::vortex_street()]),
    },
    Study {
        id: "benchmark/dfg-3d1z",
        title: "A cylinder across a duct at Re 20",
        run: |_| flow::study([published::dfg_3d1z()]),
    },
    Study {
        id: "benchmark/sphere-re100",
        title: "An unbounded sphere",
        run: |_| flow::study([published::sphere()]),
    },
    Study {
        id: "benchmark/error-bars",
        title: "Whether the bars of lapwing converge hold the published values",
        run: published::error_bars,
    },
    Study {
        id: "benchmark/random-flows",
        title: "Whether the bars of lapwing converge hold the exact values of random flows",
        run: random_flows::run,
    },
    Study {
        id: "benchmark/settling-disc",
        title: "A disc settling between walls",
        run: settling::disc,
    },
    Study {
        id: "benchmark/settling-sphere",
        title: "A sphere falling in a tank",
        run: settling::sphere,
    },
    Study {
        id: "benchmark/moving-pictures",
        title: "Falling cylinders, a rotating disk and a valve (Henshaw and Petersson, Figures 1, 2 and 7)",
        run: settling::demonstrations,
    },
];

/// These have no coarser grids that could meet their bounds, so `--quick` leaves them out.
pub(crate) const SLOW: [&str; 8] = [
    "benchmark/dfg-2d2",
    "benchmark/dfg-2d3",
    "benchmark/cylinder-re40",
    "benchmark/cylinder-re100",
    "benchmark/dfg-3d1z",
    "benchmark/sphere-re100",
    "benchmark/settling-sphere",
    "benchmark/moving-pictures",
];
