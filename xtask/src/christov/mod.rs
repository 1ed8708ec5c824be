//! Christov, Marinova and Marinov: vectorial operator splitting.

mod analytic;
mod cavity;
mod claims;
mod figure_4_2;
mod poisson;
mod table_4_1;

use crate::study::Study;

pub(crate) const STUDIES: &[Study] = &[
    Study {
        id: "christov/table-4.1",
        title: "Vortices of the deep driven cavity (Table 4.1, Figure 4.2)",
        run: table_4_1::run,
    },
    Study {
        id: "christov/orders",
        title: "Second order on the analytic solutions (Figure 4.1a)",
        run: analytic::orders,
    },
    Study {
        id: "christov/tau-independence",
        title: "The steady state does not depend on tau (Figure 4.1b)",
        run: analytic::tau_independence,
    },
    Study {
        id: "christov/best-tau",
        title: "The tau that converges fastest",
        run: claims::best_tau,
    },
    Study {
        id: "christov/non-uniform",
        title: "A non-uniform grid against a four times finer uniform one",
        run: claims::non_uniform,
    },
];
