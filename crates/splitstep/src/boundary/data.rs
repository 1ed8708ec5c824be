//! The velocity given on a face, and its rate of change.

use std::array::from_fn;

use grid_core::vector::{axpy, norm};
use grid_core::{Integrated, Point, Quantity, VectorField};
use overset::Surface;

use super::flow_rate::LineEnd;
use super::point::BoundaryPoint;
use crate::{Error, Placement};

/// Differences of second order in time: the offset and the weight of each sample but the present.
const CENTRAL: [(f64, f64); 2] = [(0.5, 1.0), (-0.5, -1.0)];
const FORWARD: [(f64, f64); 2] = [(0.5, 4.0), (1.0, -1.0)];
const BACKWARD: [(f64, f64); 2] = [(-0.5, -4.0), (-1.0, 1.0)];

/// A time at which data are sampled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SampleTime {
    pub(crate) time: f64,
    /// The spacing of the samples that give ∂g/∂t: the step, so that a jump in time
    /// gives its whole impulse.
    pub(crate) span: f64,
}

#[derive(Debug)]
pub(crate) struct BoundaryVelocity<const D: usize> {
    pub(crate) given: Integrated<D>,
    line_ends: Vec<LineEnd>,
    surface: Surface,
    surface_name: String,
    /// On a body that moves. A field of zero then stands for the body's own velocity.
    rigid_frame: Option<Placement<D>>,
    /// g at each point. Empty on a wall at rest.
    values: Vec<Point<D>>,
    /// ∂g/∂t at each point. Empty if g is steady.
    rates: Vec<Point<D>>,
    /// The greatest speed, once it has been sampled.
    speed: Option<f64>,
}

impl<const D: usize> BoundaryVelocity<D> {
    pub(super) fn new(
        given: Integrated<D>,
        line_ends: Vec<LineEnd>,
        surface: Surface,
        surface_name: String,
        points: usize,
        rigid_frame: Option<Placement<D>>,
    ) -> Self {
        let list = |is_empty: bool| {
            vec![[0.0; D]; if is_empty && rigid_frame.is_none() { 0 } else { points }]
        };
        let (values, rates) = (list(given.field.is_zero()), list(given.field.is_steady()));
        Self { given, line_ends, surface, surface_name, rigid_frame, values, rates, speed: None }
    }

    pub(crate) fn field(&self) -> &VectorField<D> {
        &self.given.field
    }

    pub(super) fn is_moving(&self) -> bool {
        self.rigid_frame.is_some()
    }

    /// Changes the velocity and the acceleration of a body that moves, for the next sample.
    pub(super) fn set_rigid_frame(&mut self, rigid_frame: Option<Placement<D>>) {
        self.rigid_frame = self.rigid_frame.and(rigid_frame);
    }

    pub(super) fn is_steady(&self) -> bool {
        self.field().is_steady() && !self.is_moving()
    }

    pub(crate) fn name_if_unsteady(&self) -> Option<String> {
        (!self.is_steady()).then(|| self.name())
    }

    pub(crate) fn name(&self) -> String {
        format!("the velocity on {}", self.surface_name)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.field().is_zero()
    }

    #[inline]
    pub(crate) fn value(&self, point: usize) -> Point<D> {
        self.values.get(point).copied().unwrap_or([0.0; D])
    }

    #[inline]
    pub(crate) fn rate(&self, point: usize) -> Point<D> {
        self.rates.get(point).copied().unwrap_or([0.0; D])
    }

    /// Returns the greatest speed, or the change in half a step if that is more: data that are about
    /// to start already move the fluid.
    pub(super) fn sample(
        &mut self,
        points: &[BoundaryPoint<D>],
        when: SampleTime,
    ) -> Result<f64, Error> {
        if let Some(speed) = self.speed.filter(|_| self.is_steady()) {
            return Ok(speed);
        }
        let SampleTime { time, span } = when;
        let mut speed: f64 = 0.0;
        let in_use = points.iter().take(self.values.len()).enumerate();
        for (index, point) in in_use.filter(|entry| entry.1.status.has_value()) {
            let [grid_velocity, acceleration] =
                self.rigid_frame.map_or([[0.0; D]; 2], |rigid_frame| {
                    [
                        rigid_frame.velocity_at(point.position),
                        rigid_frame.acceleration_at(point.position),
                    ]
                });
            if self.field().is_zero() {
                (self.values[index], self.rates[index]) = (grid_velocity, acceleration);
                speed = speed.max(norm(grid_velocity)).max(0.5 * span * norm(acceleration));
                continue;
            }
            let place = |ahead: f64| {
                axpy(axpy(point.position, ahead, grid_velocity), 0.5 * ahead * ahead, acceleration)
            };
            let sample = |time: f64| match self.field().at(place(time - when.time), time) {
                value if value.iter().all(|x| x.is_finite()) => Ok(value),
                _ => Err(Error::NotFinite {
                    data: self.name(),
                    quantity: match self.surface {
                        Surface::Side(side) => Some(Quantity::BoundaryVelocity(side)),
                        _ => None,
                    },
                    position: point.position.into(),
                    time,
                }),
            };
            let value = sample(time)?;
            if !self.is_steady() {
                let time_derivative = |stencil: [(f64, f64); 2]| {
                    let [a, b] = stencil.map(|(offset, _)| sample(time + offset * span));
                    let (a, b, [(_, v), (_, w)]) = (a?, b?, stencil);
                    Ok(from_fn(|m| (v * (a[m] - value[m]) + w * (b[m] - value[m])) / span))
                };
                // Data need not hold before the start, nor after the end.
                self.rates[index] = match (0.0..0.5 * span).contains(&time) {
                    true => time_derivative(FORWARD)?,
                    false => {
                        time_derivative(CENTRAL).or_else(|_: Error| time_derivative(BACKWARD))?
                    }
                };
            }
            self.values[index] = value;
            speed = speed.max(norm(value)).max(0.5 * span * norm(self.rate(index)));
        }
        for values in
            [&mut self.values, &mut self.rates].into_iter().filter(|list| !list.is_empty())
        {
            self.line_ends.iter().for_each(|end| end.correct(values));
        }
        Ok(*self.speed.insert(speed))
    }
}
