//! Rectangles, ellipses, polygons, plates and paths.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use grid_core::Point;
use grid_core::vector::{axpy, norm, signed_angle};

use super::Outline;
use crate::curve::right_of;
use crate::error::{Error, check_size};
use crate::{Curve, Segment};

impl Outline {
    /// A rectangle of this size about the origin.
    ///
    /// # Errors
    /// If a size is not positive and finite.
    pub fn rectangle(size: Point<2>) -> Result<Self, Error> {
        size.iter().try_for_each(|&length| check_size("size", length))?;
        let [x, y] = size.map(|length| 0.5 * length);
        Self::polygon(&[[x, -y], [x, y], [-x, y], [-x, -y]])
    }

    /// An ellipse with these semi-axes about the origin.
    ///
    /// # Errors
    /// If a radius is not positive and finite.
    pub fn ellipse([a, b]: Point<2>) -> Result<Self, Error> {
        [a, b].iter().try_for_each(|&radius| check_size("radius", radius))?;
        Ok(Curve::closed(Segment::arc([0.0; 2], [[a, 0.0], [0.0, b]], [0.0, TAU]))?.into())
    }

    /// A polygon, whose points may run either way.
    ///
    /// # Errors
    /// If a point is not finite, or fewer than three are distinct.
    pub fn polygon(points: &[Point<2>]) -> Result<Self, Error> {
        Ok(Curve::polygon(points)?.into())
    }

    /// A wall of no thickness along the line through some points.
    ///
    /// # Errors
    /// If a point is not finite, or fewer than two are distinct.
    pub fn plate(points: &[Point<2>]) -> Result<Self, Error> {
        Ok(Curve::polyline(points)?.into())
    }

    /// All that is within half a width of the line through some points, whose corners may first be
    /// rounded to a radius.
    ///
    /// # Errors
    /// If a point is not finite, fewer than two are distinct, a size is not positive, or the legs
    /// leave no room for a bend.
    pub fn path(points: &[Point<2>], width: f64, bend_radius: Option<f64>) -> Result<Self, Error> {
        check_size("width", width)?;
        bend_radius.map(|radius| check_size("bend radius", radius)).transpose()?;
        let (line, half, radius) =
            (Curve::polyline(points)?, 0.5 * width, bend_radius.unwrap_or(0.0));
        let legs = line.segments();
        let is_loop = legs[0].start() == legs[legs.len() - 1].end();
        let turn = |k: usize| match k % legs.len() {
            0 if !is_loop => 0.0,
            k => signed_angle(legs[(k + legs.len() - 1) % legs.len()].chord(), legs[k].chord()),
        };
        let per_radius = |k: usize| (0.5 * turn(k).abs()).tan();
        let length = |k: usize| norm(legs[k].chord());
        // Legs that turn gently make one strip, so that close points do not make many that overlap.
        let (mut parts, mut strip, mut turned) = (Vec::new(), Vec::new(), 0.0);
        for (k, leg) in legs.iter().enumerate() {
            let most = length(k) / (per_radius(k) + per_radius(k + 1));
            if radius > (1.0 + 1e-9) * most {
                let position =
                    if per_radius(k) > per_radius(k + 1) { leg.start() } else { leg.end() };
                return Err(Error::Bend { position, most });
            }
            let (along, angle) = (leg.tangent(0.0), turn(k + 1));
            let to = axpy(leg.end(), -radius * per_radius(k + 1), along);
            strip.push((axpy(leg.start(), radius * per_radius(k), along), to, along));
            turned += angle.abs();
            let has_room =
                k + 1 < legs.len() && width * per_radius(k + 1) < length(k).min(length(k + 1));
            if radius > 0.0 || !has_room || turned > FRAC_PI_2 {
                let back: Vec<Leg> = strip
                    .iter()
                    .rev()
                    .map(|&(from, to, along)| (to, from, along.map(|x| -x)))
                    .collect();
                parts.push([right_side(&strip, half), right_side(&back, half)].concat());
                (strip, turned) = (Vec::new(), 0.0);
            }
            if radius * angle.abs() > 1e-9 * width {
                // The bend is a sector of a ring, whose ends the legs cover.
                let outward = right_of(along).map(|x| angle.signum() * x);
                let center = axpy(to, -radius, outward);
                let rim = |reach: f64, angles: [f64; 2]| {
                    Segment::arc(
                        center,
                        [outward, along].map(|axis| axis.map(|x| reach * x)),
                        angles,
                    )
                };
                let sweep = angle.abs();
                let inner =
                    if radius > half { rim(radius - half, [sweep, 0.0]) } else { Vec::new() };
                let outer = rim(radius + half, [0.0, sweep]);
                let spoke =
                    inner.is_empty().then(|| Segment::line(outer[outer.len() - 1].end(), center));
                parts.push(outer.into_iter().chain(inner).chain(spoke).collect());
            }
        }
        let parts = parts.into_iter().map(|segments| Ok(Curve::closed(segments)?.into()));
        Ok(Self::union(&parts.collect::<Result<Vec<_>, Error>>()?).as_one_part())
    }
}

/// A straight part of a path: its ends, and its direction.
type Leg = (Point<2>, Point<2>, Point<2>);

/// The line at a distance to the right of some legs, and on round the end of the last.
fn right_side(legs: &[Leg], distance: f64) -> Vec<Segment> {
    let (mut segments, mut trimmed) = (Vec::new(), 0.0);
    for (k, &(from, to, along)) in legs.iter().enumerate() {
        let turn = legs.get(k + 1).map_or(PI, |next| signed_angle(along, next.2));
        let axes = [right_of(along), along].map(|axis| axis.map(|x| distance * x));
        // Inside a corner the lines are cut back to meet, and outside it an arc joins them.
        let trim = (-0.5 * turn).max(0.0).tan();
        let ends = [(from, trimmed), (to, -trim)]
            .map(|(end, shift)| axpy(axpy(end, 1.0, axes[0]), shift, axes[1]));
        segments.push(Segment::line(ends[0], ends[1]));
        segments.extend(if turn > 1e-9 { Segment::arc(to, axes, [0.0, turn]) } else { Vec::new() });
        trimmed = trim;
    }
    segments
}
