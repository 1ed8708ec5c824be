//! Sidilkover and Ascher: multigrid on the pressure-Poisson form.

mod cycles;
mod examples;
mod inviscid;
mod poisson;
mod viscous;

use crate::study::Study;

pub(crate) const STUDIES: &[Study] = &[
    Study {
        id: "sidilkover/table-5.1",
        title: "Errors in the viscous Example 2 (Table 5.1)",
        run: viscous::table_5_1,
    },
    Study {
        id: "sidilkover/example-2",
        title: "Second order, and the stall of the residual",
        run: viscous::example_2,
    },
    Study {
        id: "sidilkover/channel",
        title: "Second order in a periodic channel (§5.1)",
        run: viscous::channel,
    },
    Study {
        id: "sidilkover/table-5.2",
        title: "The seven schemes on the inviscid Example 3 (Table 5.2)",
        run: inviscid::run,
    },
    Study {
        id: "sidilkover/example-1",
        title: "An exact discrete solution, and the reduction per cycle",
        run: cycles::viscous,
    },
    Study {
        id: "sidilkover/inviscid-cycle",
        title: "The cycle is slower without viscosity (§4 and §5.2)",
        run: cycles::inviscid,
    },
    Study {
        id: "sidilkover/poisson",
        title: "Neumann conditions converge as fast as Dirichlet ones (§2)",
        run: poisson::run,
    },
];
