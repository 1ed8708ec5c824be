//! The numbers of a run that get an error bar.

use std::collections::HashSet;

use crate::case::ParsedCase;
use crate::method::Pose;
use crate::output::table::{COORDINATES, VELOCITIES};
use crate::run::{BodyResult, Summary};

#[derive(Clone, Debug)]
pub(super) struct Quantity {
    /// That of its column in a CSV file, if it has one.
    pub(super) name: String,
    owner: Owner,
    pub(super) value: f64,
    /// The size of its kind in this flow, which a value of zero is judged against.
    pub(super) scale: f64,
    pub(super) kind: Kind,
}

/// What a quantity is measured of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owner {
    Probe,
    /// By its place in the case.
    Body(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Of the last state, or of a flow that is not periodic.
    Plain,
    /// Of the last cycle of a periodic flow.
    Cyclic,
}

pub(super) fn of<const D: usize>(case: &ParsedCase<D>, summary: &Summary) -> Vec<Quantity> {
    let mut all = Vec::new();
    let (speed, pressure) = (summary.scales.speed, summary.scales.pressure);
    // A uniform flow has no pressure of its own to be the scale.
    let pressure = pressure.max(1e-3 * case.density * speed * speed);
    let of =
        |owner| move |name, value, scale| Quantity { name, owner, value, scale, kind: Kind::Plain };
    let plain = of(Owner::Probe);
    for (number, probe) in (1..).zip(&summary.probes) {
        let components = VELOCITIES.into_iter().zip(&probe.velocity);
        all.extend(components.map(|(name, &u)| plain(format!("{name}_{number}"), u, speed)));
        all.push(plain(format!("p_{number}"), probe.pressure, pressure));
    }
    for (number, (body, result)) in case.bodies.iter().zip(&summary.bodies).enumerate() {
        let (owner, plain) = (Owner::Body(number), of(Owner::Body(number)));
        let (name, reach) = (&result.name, body.shape.reach);
        let force = result.force.iter().fold(0.0, |size: f64, f| size.hypot(*f));
        let force = force.max(1e-3 * pressure * reach.powi(D as i32 - 1));
        let components = COORDINATES.into_iter().zip(&result.force);
        all.extend(components.map(|(d, &f)| plain(format!("f{d}_{name}"), f, force)));
        let torque = |label: String, torque: f64| plain(label, torque, force * reach);
        match &result.torque[..] {
            &[z] => all.push(torque(format!("torque_{name}"), z)),
            parts => all.extend(
                (0..3).map(|d| torque(format!("torque_{}_{name}", COORDINATES[d]), parts[d])),
            ),
        }
        all.extend(
            case.unit_force()
                .into_iter()
                .flat_map(|unit| coefficients(result, owner, force / unit)),
        );
    }
    all.extend(poses(case, summary));
    rename_twins(&mut all);
    all
}

/// A body named 1 has a `u_1`, as the first probe has. A name that is taken gets the body's place in the case: `u_1_body1`.
fn rename_twins(all: &mut [Quantity]) {
    let mut taken = HashSet::new();
    for quantity in all {
        while !taken.insert(quantity.name.clone()) {
            let number = if let Owner::Body(number) = quantity.owner { number + 1 } else { 0 };
            quantity.name += &format!("_body{number}");
        }
    }
}

fn poses<const D: usize>(case: &ParsedCase<D>, summary: &Summary) -> Vec<Quantity> {
    let bodies = case.bodies.iter().zip(&summary.bodies).enumerate();
    let moving = bodies.filter(|(_, (body, _))| body.motion.is_some());
    let quantities = moving.flat_map(|(number, (body, result))| {
        let (reach, speed, radian) = (body.shape.reach, summary.scales.speed, 1.0_f64.to_degrees());
        let parts = [
            (&result.center[..], reach),
            (&result.angle, radian),
            (&result.velocity, speed),
            (&result.spin, radian * speed / reach),
        ];
        let values = parts
            .into_iter()
            .flat_map(|(values, scale)| values.iter().map(move |&value| (value, scale)));
        Pose::at_rest(body).named().zip(values).map(move |((name, _), (value, scale))| Quantity {
            name: format!("{name}_{}", body.name),
            owner: Owner::Body(number),
            value,
            scale,
            kind: Kind::Plain,
        })
    });
    quantities.collect()
}

fn coefficients(body: &BodyResult, owner: Owner, scale: f64) -> Vec<Quantity> {
    let Some(found) = &body.coefficients else { return Vec::new() };
    let (drag, lift) = (found.drag_coefficient_range, found.lift_coefficient_range);
    let is_periodic = drag.is_some();
    let list = [
        ("cd", Kind::Plain, Some(found.drag_coefficient)),
        ("cl", Kind::Plain, Some(found.lift_coefficient)),
        ("peak_cd", Kind::Plain, found.peak_drag_coefficient.filter(|_| !is_periodic)),
        ("peak_cl", Kind::Plain, found.peak_lift_coefficient.filter(|_| !is_periodic)),
        ("strouhal", Kind::Cyclic, found.strouhal),
        ("mean_cd", Kind::Cyclic, found.mean_drag_coefficient),
        ("min_cd", Kind::Cyclic, drag.map(|range| range[0])),
        ("max_cd", Kind::Cyclic, drag.map(|range| range[1])),
        ("min_cl", Kind::Cyclic, lift.map(|range| range[0])),
        ("max_cl", Kind::Cyclic, lift.map(|range| range[1])),
    ];
    let quantity = |(name, kind, value): (&str, Kind, Option<f64>)| {
        Some(Quantity { name: format!("{name}_{}", body.name), owner, value: value?, scale, kind })
    };
    list.into_iter().filter_map(quantity).collect()
}
