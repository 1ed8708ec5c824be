//! The check for collisions along prescribed motions, before the run gets there.

use grid_core::vector::norm;

use super::bodies::{Mobility, MovingBodies, RANGE};
use super::gaps::{self, Neighbour};
use super::hull::Hull;
use crate::bodies::angular;
use crate::{Error, Placement};

/// A prescribed motion is looked at so many times at least, and whenever it has crossed a cell.
const SAMPLES: f64 = 1000.0;
const MOST_SAMPLES: f64 = 1e6;

impl<const D: usize> MovingBodies<D> {
    /// Refuses a prescribed motion that comes too near a side, or a body that is not free.
    pub(super) fn check_paths(&self, from: f64, to: f64) -> Result<(), Error> {
        let (grid, longest) = (&self.setup.grid, (to - from) / SAMPLES);
        let start = self.placements(0.0, longest)?;
        let is_bound = |body: &usize| !self.is_free(*body);
        let least = |gaps: Vec<gaps::Gap<D>>| {
            let rooms =
                gaps.into_iter().map(|gap| (gap.width / gaps::least_width(grid, &gap), gap));
            rooms.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let narrowest = |hulls: &[Hull<D>], body: usize| {
            let others = (0..hulls.len()).filter(|other| *other != body && is_bound(other));
            least(gaps::around(grid, hulls, body, others, self.range(&hulls[body])))
        };
        let first_hulls = self.hulls(&start);
        let driven = (0..first_hulls.len())
            .filter(|&body| matches!(self.mobilities[body], Mobility::Prescribed(_)));
        // A body that begins in a narrower gap may stay in it.
        let allowance =
            |body| narrowest(&first_hulls, body).map_or(1.0, |found| (0.99 * found.0).min(1.0));
        let driven: Vec<_> = driven.map(|body| (body, allowance(body))).collect();
        let (mut time, mut span) = (from, longest);
        loop {
            let placements = self.placements(time, span)?;
            let (hulls, mut rate) = (self.hulls(&placements), 0.0_f64);
            for &(body, allowed) in &driven {
                if let Some((_, gap)) = narrowest(&hulls, body).filter(|found| found.0 < allowed) {
                    return Err(self.collision(time, &gap));
                }
                let Placement { center, velocity, .. } = placements[body];
                let speed = norm(placements[body].velocity_at(center))
                    + norm(angular(velocity)) * hulls[body].reach(center);
                rate = rate.max(speed * RANGE / self.range(&hulls[body]));
            }
            if time >= to {
                return Ok(());
            }
            span = rate.recip().clamp((to - from) / MOST_SAMPLES, longest);
            time = (time + span).max(time.next_up()).min(to);
        }
    }

    fn collision(&self, time: f64, gap: &gaps::Gap<D>) -> Error {
        let neighbour = match gap.neighbour {
            Neighbour::Body(other) => format!("{:?}", self.names[other]),
            Neighbour::Side(side) => format!("the {side} side"),
        };
        let least = gaps::least_width(&self.setup.grid, gap);
        Error::Collision { body: self.names[gap.body].clone(), neighbour, time, least }
    }
}
