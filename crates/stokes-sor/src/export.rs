//! From the solver's arrays to the shared [`Flow`].

use std::f64::consts::TAU;

use algebra::fft::Complex64;
use algebra::parallel;
use grid_core::{Field, Flow, Grid, Patch, Point, max_or_nan};

use crate::geometry::Layout;
use crate::moments::Moments;
use crate::scheme::{Rings, Subdomain};
use crate::schwarz::Schwarz;

/// An annulus gets extra angles, by its Fourier series, until its outer arcs are this many radial
/// cells long: polynomial sampling is then as good as the scheme.
const LONGEST_ARC: f64 = 4.0;
const MAX_REFINEMENT: f64 = 32.0;

impl Schwarz {
    pub(crate) fn flow(&self) -> Flow<2> {
        let mut levels = self.matching_levels();
        let mean = self.mean_pressure(&levels);
        levels.iter_mut().for_each(|level| *level -= mean);
        let patches = self.subdomains.iter().zip(levels).map(|(subdomain, level)| {
            patch(subdomain, |position| level + self.hydrostatic_pressure(position))
        });
        let divergences = (0..self.subdomains.len()).flat_map(|domain| self.divergences(domain));
        Flow::new(patches, divergences.map(f64::abs).fold(0.0, max_or_nan))
    }

    fn hydrostatic_pressure(&self, position: Point<2>) -> f64 {
        let origin = self.subdomains[0].layout.domain.origin;
        (0..2).map(|d| self.uniform_force[d] * (position[d] - origin[d])).sum()
    }

    /// The constants that join the domains' pressures into one, through their largest overlaps.
    fn matching_levels(&self) -> Vec<f64> {
        let mut overlaps = self.pressure_differences();
        overlaps.sort_by(|a, b| b.area.total_cmp(&a.area));
        let mut levels = vec![None; self.subdomains.len()];
        levels[0] = Some(0.0);
        loop {
            let next = overlaps.iter().find_map(|overlap| {
                let [own, other] = overlap.domains;
                match (levels[own], levels[other]) {
                    (Some(level), None) => Some((other, level + overlap.mean)),
                    (None, Some(level)) => Some((own, level - overlap.mean)),
                    _ => None,
                }
            });
            match next {
                Some((domain, level)) => levels[domain] = Some(level),
                None => return levels.into_iter().map(Option::unwrap_or_default).collect(),
            }
        }
    }

    /// Over the interior nodes that no later domain covers, by area.
    fn mean_pressure(&self, levels: &[f64]) -> f64 {
        let mut moments = Moments::default();
        for (k, Subdomain { layout, pressure, .. }) in self.subdomains.iter().enumerate() {
            for node in layout.own_nodes().filter(|&node| layout.is_interior(node)) {
                let position = layout.grid.node(node);
                if self.subdomains[k + 1..].iter().all(|later| later.layout.depth(position) <= 0.0)
                {
                    let value = pressure[layout.place(node)]
                        + levels[k]
                        + self.hydrostatic_pressure(position);
                    moments.add(value, layout.cell_area(node));
                }
            }
        }
        moments.mean()
    }
}

fn patch(subdomain: &Subdomain, added_pressure: impl Fn(Point<2>) -> f64 + Sync) -> Patch<2> {
    let Subdomain { layout, velocity: [u, v], pressure, .. } = subdomain;
    let (grid, [u, v, pressure]) = match layout.span() {
        None => (layout.grid.clone(), [u, v, pressure].map(Vec::clone)),
        Some(_) => with_more_angles(layout, [u, v, pressure]),
    };
    let cartesian = |node, d: usize| {
        let place = layout.place(node);
        match grid.mapping() {
            Some(_) => layout.frame(grid.node(node)).cartesian([u[place], v[place]])[d],
            None => [u[place], v[place]][d],
        }
    };
    let is_hole = |node| layout.span().is_none() && !layout.has_node(node);
    let field = |value: &dyn Fn([usize; 2]) -> f64| {
        Field::from_indices(grid.clone(), value).with_holes(is_hole)
    };
    let (velocity, pressure) = parallel::both(
        pressure.len(),
        || [0, 1].map(|d| field(&|node| cartesian(node, d))),
        || field(&|node| pressure[layout.place(node)] + added_pressure(grid.node(node))),
    );
    Patch::new(velocity, pressure)
}

/// The annulus on a whole multiple of its angles, so that its own nodes remain.
fn with_more_angles(layout: &Layout, arrays: [&Vec<f64>; 3]) -> (Grid<2>, [Vec<f64>; 3]) {
    let [radii, _] = layout.grid.axes();
    let arc = radii.high() * layout.spacing[1] / layout.spacing[0];
    let factor = (arc / LONGEST_ARC).ceil().clamp(1.0, MAX_REFINEMENT) as usize;
    let (mut rings, pitch) = (Rings::new(layout), layout.place([0, 1]));
    let (mut modes, angles) = (rings.spectrum(), rings.angles());
    let refined = arrays.map(|values| {
        let mut refined = vec![0.0; pitch * (factor * angles + 1)];
        for part in 0..factor {
            rings.analyse(&mut modes, |place| values[place].into());
            let turn = TAU * part as f64 / (factor * angles) as f64;
            let phases: Vec<_> =
                (0..angles).map(|slot| Complex64::cis(turn * rings.wavenumber(slot))).collect();
            modes.iter_mut().zip(phases.iter().cycle()).for_each(|(mode, phase)| *mode *= phase);
            rings.synthesise(&mut modes, |ring, place, value| {
                refined[ring + (place / pitch * factor + part) * pitch] = value.re;
            });
        }
        refined.copy_within(..pitch, factor * angles * pitch);
        refined
    });
    (layout.own_grid(factor), refined)
}
