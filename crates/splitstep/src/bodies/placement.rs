//! Rigid-body kinematics. Two dimensions are the plane z = 0 of three.

use std::array::from_fn;

use grid_core::vector::{axpy, dot, norm, sub};
use grid_core::{Mapping, Point};
use overset::Frame;

/// Three components of translation, then three of rotation.
pub(crate) type Twist = [f64; 6];

/// The place and the motion of a body or a patch, at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement<const D: usize> {
    /// The point that it turns about, where that was at time zero.
    pub(crate) pivot: Point<D>,
    /// Where it is now.
    pub(crate) center: Point<D>,
    pub(crate) rotation: [f64; 3],
    pub(crate) velocity: Twist,
    pub(crate) acceleration: Twist,
}

pub(crate) fn resized<const M: usize, const N: usize>(vector: [f64; M]) -> [f64; N] {
    from_fn(|d| vector.get(d).copied().unwrap_or(0.0))
}

pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    from_fn(|d| a[(d + 1) % 3] * b[(d + 2) % 3] - a[(d + 2) % 3] * b[(d + 1) % 3])
}

pub(crate) fn twist(linear: [f64; 3], angular: [f64; 3]) -> Twist {
    from_fn(|k| if k < 3 { linear[k] } else { angular[k - 3] })
}

pub(crate) fn angular(twist: Twist) -> [f64; 3] {
    from_fn(|d| twist[3 + d])
}

/// The velocity that a twist gives at the end of an arm.
pub(crate) fn effect<const D: usize>(twist: Twist, arm: Point<D>) -> Point<D> {
    resized(axpy(resized(twist), 1.0, cross(angular(twist), resized(arm))))
}

/// The force and the torque of a push at the end of an arm.
pub(crate) fn wrench<const D: usize>(push: Point<D>, arm: Point<D>) -> Twist {
    twist(resized(push), cross(resized(arm), resized(push)))
}

impl<const D: usize> Placement<D> {
    pub(crate) fn at_rest(pivot: Point<D>) -> Self {
        Self {
            pivot,
            center: pivot,
            rotation: [0.0; 3],
            velocity: [0.0; 6],
            acceleration: [0.0; 6],
        }
    }

    /// Where the point is now that was at `start` at time zero.
    pub fn position(&self, start: Point<D>) -> Point<D> {
        self.frame().position(start)
    }

    /// The velocity of the point that is now at `position`.
    pub fn velocity_at(&self, position: Point<D>) -> Point<D> {
        effect(self.velocity, self.arm(position))
    }

    /// The rotation since time zero: its axis, times its angle in radians. In 2D that is about z.
    pub fn rotation(&self) -> [f64; 3] {
        self.rotation
    }

    /// The angular velocity, in radians.
    pub fn spin(&self) -> [f64; 3] {
        angular(self.velocity)
    }

    pub(crate) fn arm(&self, position: Point<D>) -> Point<D> {
        sub(position, self.center)
    }

    pub(crate) fn acceleration_at(&self, position: Point<D>) -> Point<D> {
        let inward = cross(self.spin(), cross(self.spin(), resized(self.arm(position))));
        axpy(effect(self.acceleration, self.arm(position)), 1.0, resized(inward))
    }

    /// Maps positions at time zero to those now.
    pub(crate) fn frame(&self) -> Frame<D> {
        Frame::at(sub(self.center, self.rotation_frame().position(self.pivot)))
            .rotated(self.rotation)
    }

    /// Maps directions at time zero to those now.
    pub(crate) fn rotation_frame(&self) -> Frame<D> {
        Frame::at([0.0; D]).rotated(self.rotation)
    }

    /// Moves on at a constant twist for a time.
    pub(crate) fn displaced(self, twist: Twist, time: f64) -> Self {
        let (center, turn) =
            (axpy(self.center, time, resized(twist)), angular(twist).map(|x| time * x));
        let is_about_z = [self.rotation, turn].iter().all(|turn| turn[..2] == [0.0; 2]);
        let rotation =
            if is_about_z { axpy(self.rotation, 1.0, turn) } else { composed(self.rotation, turn) };
        Self { center, rotation, ..self }
    }
}

/// One rotation and then another, by the product of their quaternions.
fn composed(first: [f64; 3], second: [f64; 3]) -> [f64; 3] {
    let quaternion = |turn: [f64; 3]| {
        let (sin, cos) = (0.5 * norm(turn)).sin_cos();
        (cos, turn.map(|x| if x == 0.0 { 0.0 } else { x * sin / norm(turn) }))
    };
    let ((a, u), (b, v)) = (quaternion(second), quaternion(first));
    let (cos, vector) = (a * b - dot(u, v), axpy(axpy(cross(u, v), a, v), b, u));
    let angle = 2.0 * norm(vector).atan2(cos.abs()) * cos.signum();
    vector.map(|x| if x == 0.0 { 0.0 } else { x * angle / norm(vector) })
}
