//! The a-posteriori checks of §4.

use grid_core::indices;

use crate::moments::Moments;
use crate::schwarz::Schwarz;

/// What the method leaves free, and so can be judged by: neither a zero divergence nor a common
/// pressure is ever imposed. All of it should shrink like the error as the grids are refined.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// For each domain, in the order given.
    pub divergences: Vec<Divergence>,
    /// For each pair of domains that overlap.
    pub overlaps: Vec<PressureDifference>,
}

/// The discrete divergence over the interior nodes of one domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Divergence {
    /// The constant d of (2.4).
    pub mean: f64,
    /// The standard deviation from it, which the iteration drives to zero.
    pub deviation: f64,
}

/// The difference of two domains' pressures over their overlap, which should be a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PressureDifference {
    /// The two domains.
    pub domains: [usize; 2],
    /// The standard deviation of the difference, weighted by area.
    pub deviation: f64,
    pub(crate) mean: f64,
    pub(crate) area: f64,
}

impl Schwarz {
    pub(crate) fn diagnostics(&self) -> Diagnostics {
        let divergences = (0..self.subdomains.len()).map(|domain| {
            let moments: Moments = self.divergences(domain).map(|value| (value, 1.0)).collect();
            Divergence { mean: moments.mean(), deviation: moments.deviation() }
        });
        Diagnostics { divergences: divergences.collect(), overlaps: self.pressure_differences() }
    }

    pub(crate) fn divergences(&self, domain: usize) -> impl Iterator<Item = f64> {
        let (subdomain, layout) = (&self.subdomains[domain], &self.subdomains[domain].layout);
        let interior = layout.own_nodes().filter(|&node| layout.is_interior(node));
        interior.map(|node| subdomain.divergence[layout.place(node)])
    }

    pub(crate) fn pressure_differences(&self) -> Vec<PressureDifference> {
        let pairs = indices([self.subdomains.len(); 2]).filter(|[a, b]| a < b);
        pairs.filter_map(|pair| self.pressure_difference(pair)).collect()
    }

    /// The finer grid is interpolated to the nodes of the coarser.
    fn pressure_difference(&self, [a, b]: [usize; 2]) -> Option<PressureDifference> {
        let shared = |domains @ [own, other]: [usize; 2]| {
            let [own, other] = [own, other].map(|domain| &self.subdomains[domain].layout);
            let is_shared = |&node: &[usize; 2]| {
                own.is_interior(node) && other.depth(own.grid.node(node)) > 0.0
            };
            (domains, own.own_nodes().filter(is_shared).collect::<Vec<_>>())
        };
        let candidates =
            [[a, b], [b, a]].map(shared).into_iter().filter(|(_, nodes)| !nodes.is_empty());
        let (domains @ [own, other], nodes) = candidates.min_by_key(|(_, nodes)| nodes.len())?;
        let (layout, theirs) = (&self.subdomains[own].layout, &self.subdomains[other].pressure);
        let difference = |node| {
            let weights = self.donors[other].weights(layout.grid.node(node)).ok()?;
            let interpolated: f64 =
                weights.iter().map(|&(place, weight)| weight * theirs[place]).sum();
            Some((
                self.subdomains[own].pressure[layout.place(node)] - interpolated,
                layout.cell_area(node),
            ))
        };
        let moments: Moments = nodes.into_iter().filter_map(difference).collect();
        let (mean, deviation, area) = (moments.mean(), moments.deviation(), moments.weight());
        (area > 0.0).then_some(PressureDifference { domains, deviation, mean, area })
    }
}
