//! Which methods can solve a case, and in what order `auto` tries them.

use grid_core::{Condition, Equations, Side};
use overset::Order;

use super::limit::Limit;
use super::rings;
use super::scheme::Scheme;
use crate::case::{Goal, Kind, Method, ParsedCase};
use crate::error::Error;
use crate::text::listed;

/// The steps of `stokes-sor` grow with the circles: beyond so many it gains no time on `splitstep`.
const FEW_CIRCLES: usize = 2;

#[derive(Debug, thiserror::Error)]
#[error("{method} cannot solve this case, as it {limit}: use {able}")]
struct Refusal {
    method: Method,
    limit: Limit,
    able: String,
}

/// The `inherited` scheme, or else the method that was named, or else the first in rank.
pub(super) fn choose<const D: usize>(
    case: &ParsedCase<D>,
    inherited: Option<Scheme>,
) -> Result<Scheme, Error> {
    if case.has_moving_grids() {
        case.comm.require_one_rank("a case with moving grids")?;
    }
    let able = Method::ALL.into_iter().filter(|&method| limit(method, case).is_none());
    let scheme = inherited.unwrap_or_else(|| {
        let method = case.solve.method.or_else(|| ranked(case).next());
        Scheme::latest(method.unwrap_or(Method::Splitstep), case.solve.order)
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

/// The methods that `auto` tries, in the order that the measurements of `docs/choosing.md` give.
pub(super) fn ranked<const D: usize>(case: &ParsedCase<D>) -> impl Iterator<Item = Method> {
    use Method::{OpsplitAdi, PpeMultigrid, Splitstep, StokesSor};
    let order = if case.bodies.len() <= FEW_CIRCLES {
        [OpsplitAdi, StokesSor, Splitstep, PpeMultigrid]
    } else {
        [OpsplitAdi, Splitstep, StokesSor, PpeMultigrid]
    };
    // Fluid may enter through any outflow, and `ppe-multigrid` does not brake it as a march does.
    let is_open =
        Side::all::<D>().any(|side| matches!(case.problem.condition(side), Condition::Outflow));
    order.into_iter().filter(move |&method| {
        limit(method, case).is_none() && !(method == PpeMultigrid && is_open)
    })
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
