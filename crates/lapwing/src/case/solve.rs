//! `[solve]`: what to find, and how.

use std::fmt;

use grid_core::Equations;
use overset::Order;
use serde::{Deserialize, Serialize};

use super::Goal;
use super::goal::NOT_STEADY;
use super::item::Item;
use super::keys;
use super::table::Table;
use crate::document::{Fault, Located};

/// A method of solution. It displays as its word in a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Vectorial operator splitting, for steady flow in a 2D box.
    OpsplitAdi,
    /// Multigrid on the pressure-Poisson form, for steady flow in a 2D box.
    PpeMultigrid,
    /// Steady 2D Stokes flow on overlapping domains.
    StokesSor,
    /// The split-step scheme on overlapping grids, for any case.
    Splitstep,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Solve {
    pub(crate) goal: Goal,
    /// Absent for `auto`.
    pub(crate) method: Option<Method>,
    pub(crate) equations: Equations,
    pub(crate) order: Order,
    pub(crate) time_step: Option<f64>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) max_steps: Option<usize>,
}

impl Method {
    pub(crate) const ALL: [Self; 4] =
        [Self::OpsplitAdi, Self::StokesSor, Self::PpeMultigrid, Self::Splitstep];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::OpsplitAdi => "opsplit-adi",
            Self::PpeMultigrid => "ppe-multigrid",
            Self::StokesSor => "stokes-sor",
            Self::Splitstep => "splitstep",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Solve {
    /// The residual at which a steady iteration ends.
    pub(crate) fn steady_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(1e-8)
    }

    pub(super) fn read(root: &Table) -> Result<Self, Located> {
        const GOALS: &str = "`steady = true` or `end_time`";
        let item = root
            .get("solve")
            .ok_or_else(|| root.missing(&format!("a table [solve] with {GOALS}")))?;
        let table = item.table(keys::SOLVE)?;
        let goal = match (table.optional("steady", Item::flag)?, table.get("end_time")) {
            (Some(true), None) => Goal::Steady,
            (Some(true), Some(end)) => return Err(end.fail(Fault::Both("steady", "end_time"))),
            (_, Some(end)) => Goal::Until(end.positive()?),
            (_, None) => return Err(table.missing(GOALS)),
        };
        if goal == Goal::Steady {
            table.forbid(&["time_step"], NOT_STEADY)?;
        }
        let named = Method::ALL.map(|method| (method.name(), Some(method)));
        let methods: Vec<_> = [("auto", None)].into_iter().chain(named).collect();
        let equations = [("navier-stokes", Equations::NavierStokes), ("stokes", Equations::Stokes)];
        Ok(Self {
            goal,
            method: table.optional("method", |item| item.word(&methods))?.flatten(),
            equations: table
                .optional("equations", |item| item.word(&equations))?
                .unwrap_or(Equations::NavierStokes),
            order: table.optional("order", order)?.unwrap_or_default(),
            time_step: table.optional("time_step", Item::positive)?,
            tolerance: table.optional("tolerance", tolerance)?,
            max_steps: table.optional("max_steps", |item| item.count(1..=1_000_000_000_000))?,
        })
    }
}

fn order(item: &Item) -> Result<Order, Located> {
    match item.number()? {
        2.0 => Ok(Order::Second),
        4.0 => Ok(Order::Fourth),
        other => Err(item.instead_of(other, "2 or 4")),
    }
}

fn tolerance(item: &Item) -> Result<f64, Located> {
    let tolerance = item.positive()?;
    if tolerance < 1.0 {
        Ok(tolerance)
    } else {
        Err(item.instead_of(tolerance, "a number below 1, such as 1e-8"))
    }
}
