//! Henshaw and Petersson: the split-step scheme on overlapping grids.

mod border;
mod damping;
mod grids;
mod moving;
mod orders;
mod printed;
mod problems;
mod spectrum;
mod table_1;
mod table_6;
mod tables_2_3;
pub(crate) mod two_cylinders;

use crate::study::Study;

pub(crate) const STUDIES: &[Study] = &[
    Study {
        id: "henshaw/table-1",
        title: "Quadratic solutions are exact on rectangular grids (Table 1)",
        run: table_1::run,
    },
    Study {
        id: "henshaw/table-2",
        title: "Second order on a circle in a channel (Table 2)",
        run: tables_2_3::circle,
    },
    Study {
        id: "henshaw/table-3",
        title: "Second order on a sphere in a box (Table 3)",
        run: tables_2_3::sphere,
    },
    Study {
        id: "henshaw/regression",
        title: "Two cases from the regression tests of the authors' code",
        run: tables_2_3::regression,
    },
    Study {
        id: "henshaw/tables-4-5",
        title: "Fourth order, with and without damping (Tables 4 and 5)",
        run: damping::tables,
    },
    Study {
        id: "henshaw/damping",
        title: "More damping lowers the divergence, but can raise the error in p (§1.4)",
        run: damping::strength,
    },
    Study {
        id: "henshaw/border",
        title: "The border of the singular pressure equation (§1.3)",
        run: border::run,
    },
    Study {
        id: "henshaw/table-6",
        title: "The largest stable steps of the two pressure conditions (Table 6)",
        run: table_6::run,
    },
    Study {
        id: "henshaw/two-cylinders",
        title: "What ∂p/∂n = 0 does to the pressure on a cylinder (§2.1, Figures 4 to 6)",
        run: |depth| two_cylinders::run(depth.pick([1.0; 2], [1.5, 2.0])),
    },
    Study {
        id: "henshaw/spectrum",
        title: "Stability of the two pressure conditions, from the spectrum of one step",
        run: spectrum::run,
    },
    Study {
        id: "henshaw/order-in-time",
        title: "Second order in time, for velocity and pressure",
        run: orders::in_time,
    },
    Study {
        id: "henshaw/fourth-order-2d",
        title: "Fourth order on a circle in a channel",
        run: orders::on_circle,
    },
    Study {
        id: "henshaw/fourth-order-3d",
        title: "Fourth order on a sphere in a box",
        run: orders::on_sphere,
    },
    Study {
        id: "henshaw/moving-orders",
        title: "Both orders on a grid that moves and turns",
        run: moving::orders,
    },
    Study {
        id: "henshaw/moving-smoothly",
        title: "Uniform flow stays uniform, and forces smooth, as grids move",
        run: moving::cleanliness,
    },
];
