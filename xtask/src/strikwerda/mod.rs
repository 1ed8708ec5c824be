//! Strikwerda and Scarbnick: Stokes flow on overlapping domains.

mod accuracy;
mod claims;
mod figures;
mod norms;
mod problems;
mod tables;

use crate::study::Study;

pub(crate) const STUDIES: &[Study] = &[
    Study {
        id: "strikwerda/tables-1-2",
        title: "A tilted rectangle on a rectangle (Tables 1 and 2, Figure 2)",
        run: tables::tilted,
    },
    Study {
        id: "strikwerda/tables-3-4",
        title: "A half-annulus in a rectangle (Tables 3 and 4, Figures 3, 5 and 6)",
        run: tables::polar,
    },
    Study {
        id: "strikwerda/exact",
        title: "Solution (7.1) has no error",
        run: accuracy::linear_flow,
    },
    Study { id: "strikwerda/orders", title: "Second order, up to M = 120", run: accuracy::orders },
    Study {
        id: "strikwerda/interpolation",
        title: "The choice of interpolation (§3)",
        run: claims::interpolation,
    },
    Study {
        id: "strikwerda/corners",
        title: "Sharp, rounded and chopped re-entrant corners (§3 and §5)",
        run: claims::corners,
    },
    Study { id: "strikwerda/overlap", title: "A smaller overlap (§7)", run: claims::overlap },
];
