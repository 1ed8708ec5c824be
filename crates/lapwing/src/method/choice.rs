//! Which methods can solve a case.

use grid_core::{Condition, Equations, Side};
use overset::Order;

use super::limit::Limit;
use super::rings;
use super::scheme::{GridGenerator, Scheme};
use crate::case::{Goal, Kind, Method, ParsedCase};
use crate::error::Error;
use crate::text::listed;

#[derive(Debug, thiserror::Error)]
#[error("{method} cannot solve this case, as it {limit}: use {able}")]
struct Refusal {
    method: Method,
    limit: Limit,
    able: String,
}

/// The `inherited` scheme, or else the method that was named, or else the fastest that can solve the
/// case.
pub(crate) fn choose<const D: usize>(
    case: &ParsedCase<D>,
    inherited: Option<Scheme>,
) -> Result<Scheme, Error> {
    if case.has_moving_grids() {
        case.comm.require_one_rank("a case with moving grids")?;
    }
    let able = Method::FASTEST_FIRST.into_iter().filter(|&method| limit(method, case).is_none());
    let scheme = inherited.unwrap_or_else(|| Scheme {
        method: case.solve.method.or(able.clone().next()).unwrap_or(Method::Splitstep),
        order: case.solve.order,
        generator: GridGenerator::LATEST,
    });
    let method = scheme.method;
    match limit(method, case) {
        None => Ok(scheme),
        Some(limit) => Err(case.refuse(
            "solve.method",
            Refusal { method, limit, able: listed(able.map(Method::name), "or") },
        )),
    }
}

fn limit<const D: usize>(method: Method, case: &ParsedCase<D>) -> Option<Limit> {
    let is_steady = case.solve.goal == Goal::Steady;
    let side_limit = |also: fn(&Condition<D>) -> bool| {
        let conditions = Side::all::<D>().map(|side| (side, case.problem.condition(side)));
        let mut others = conditions.filter(|(_, condition)| {
            !matches!(condition, Condition::Wall | Condition::Velocity(_))
        });
        others
            .find(|(_, condition)| !also(condition))
            .map(|(side, condition)| Limit::Side(side, condition.name()))
    };
    let bodies = (!case.bodies.is_empty()).then_some(Limit::Bodies);
    let stretch = (!case.domain.has_equal_cells()).then_some(Limit::Stretch);
    let own = match method {
        Method::Splitstep => return None,
        Method::OpsplitAdi => bodies.or(side_limit(|_| false)),
        Method::PpeMultigrid => {
            let is_open = |condition: &Condition<D>| matches!(condition, Condition::Outflow);
            let all_open = Side::all::<D>().all(|side| is_open(case.problem.condition(side)));
            bodies.or(stretch).or(side_limit(is_open)).or(all_open.then_some(Limit::AllOpen))
        }
        Method::StokesSor => (case.solve.equations != Equations::Stokes)
            .then_some(Limit::OnlyStokes)
            .or(stretch)
            .or(side_limit(|condition| matches!(condition, Condition::Slip)))
            .or(case
                .bodies
                .iter()
                .any(|body| body.shape.kind != Kind::Circle)
                .then_some(Limit::OnlyCircles))
            .or_else(|| rings::around_bodies(case).err()),
    };
    let shared = [
        (!is_steady, Limit::OnlySteady),
        (D != 2, Limit::OnlyPlane),
        (case.solve.order != Order::Second, Limit::OnlySecondOrder),
        (!case.patches.is_empty(), Limit::Patches),
        (!case.comm.is_alone(), Limit::OnlyAlone(case.comm.count())),
    ];
    shared.into_iter().find(|pair| pair.0).map(|pair| pair.1).or(own)
}
