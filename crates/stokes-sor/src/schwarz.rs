//! The domains together, and the Schwarz alternation between them.

use grid_core::{Equations, Place, Point, Problem, Quantity, max_or_nan};
use interp::{Donor, VectorTransfer};

use crate::domain::Domain;
use crate::error::Error;
use crate::geometry::{self, Boundary, BoundaryNode, Layout, Role};
use crate::options::{Options, Units};
use crate::scheme::{Changes, Subdomain};

/// What the accelerated iteration needs, which is more than SOR does.
const BYTES_PER_CELL: usize = 1500;
/// A force that is nearly a gradient drives almost no flow. The speed is then taken as this fraction
/// of what it could have driven, so that round-off is not asked to converge.
const IDLE_FORCE_FRACTION: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(crate) struct Schwarz {
    pub(crate) subdomains: Vec<Subdomain>,
    pub(crate) donors: Vec<Donor<2>>,
    /// Balanced by a linear pressure outside the iteration, so that gravity costs no digits.
    pub(crate) uniform_force: Point<2>,
    links: Vec<Link>,
    units: Units,
    least_speed: f64,
    /// The mean area of a cell of each domain.
    cell_areas: Vec<f64>,
}

/// The boundary nodes of one domain that take their velocity from one other.
#[derive(Clone, Debug)]
struct Link {
    donor: usize,
    receiver: usize,
    places: Vec<usize>,
    transfer: VectorTransfer,
    values: Vec<Point<2>>,
}

impl Schwarz {
    pub(crate) fn new(
        problem: &Problem<2>,
        domains: &[Domain],
        options: &Options,
    ) -> Result<Self, Error> {
        problem.check(&[])?;
        if problem.equations() != Equations::Stokes {
            return Err(Error::NotStokes);
        }
        let layouts = lay_out(domains, options)?;
        let donors =
            layouts.iter().map(|layout| donor(layout, options)).collect::<Result<Vec<_>, _>>()?;
        let boundary = Boundary::new(problem, &layouts)?;
        let roles =
            (0..layouts.len()).map(|k| geometry::assign_roles(k, &layouts, &donors, &boundary));
        let roles = roles.collect::<Result<Vec<_>, _>>()?;
        geometry::check_topology(&layouts)?;

        let force = layouts[0].integrate(problem.field(Quantity::Force)?);
        force.narrow_peak(Quantity::Force).inspect(|peak| tracing::warn!("{peak}"));
        let problem = &problem.clone().with_force(force.field);
        let uniform_force = mean_force(problem, &layouts[0])?;
        let (mut subdomains, mut links) = (Vec::new(), Vec::new());
        for (receiver, (layout, nodes)) in layouts.iter().zip(&roles).enumerate() {
            subdomains.push(Subdomain::new(
                problem,
                layout.clone(),
                nodes,
                uniform_force,
                options,
            )?);
            for donor in 0..layouts.len() {
                links.extend(Link::new([donor, receiver], &donors[donor], layout, nodes)?);
            }
        }
        let driven_speed = subdomains.iter().map(Subdomain::driven_speed).fold(0.0, f64::max);
        geometry::check_mass_balance(problem, &layouts, &boundary, driven_speed)?;
        let mean_area = |layout: &Layout| {
            layout.cell_area([0, 0]).midpoint(layout.cell_area([layout.domain.cells[0], 0]))
        };
        Ok(Self {
            cell_areas: layouts.iter().map(mean_area).collect(),
            least_speed: (IDLE_FORCE_FRACTION * driven_speed).max(f64::MIN_POSITIVE),
            units: options.units,
            subdomains,
            donors,
            uniform_force,
            links,
        })
    }

    /// One step of §4: each domain in turn takes a pass, and hands its velocity on. Returns the
    /// largest of the norms that the stopping rule of §7 watches.
    pub(crate) fn alternate(&mut self) -> Result<f64, Error> {
        let mut residual = 0.0;
        for k in 0..self.subdomains.len() {
            let changes = self.subdomains[k].pass();
            for link in self.links.iter_mut().filter(|link| link.donor == k) {
                link.apply(&mut self.subdomains)?;
            }
            residual = max_or_nan(residual, self.norm(k, changes));
        }
        Ok(if self.units == Units::Natural { residual / self.speed() } else { residual })
    }

    fn norm(&self, domain: usize, Changes { squares: [u, v, deviation], nodes }: Changes) -> f64 {
        let (weight, length) = match self.units {
            Units::AsGiven => (self.cell_areas[domain], 1.0),
            Units::Natural => (1.0 / nodes as f64, self.subdomains[domain].layout.width()),
        };
        (weight * max_or_nan(max_or_nan(u, v), deviation * length * length)).sqrt()
    }

    /// The largest root mean square of a domain's speed.
    fn speed(&self) -> f64 {
        self.subdomains.iter().map(Subdomain::speed).fold(self.least_speed, f64::max)
    }

    /// Where the velocity changed most in the last step.
    pub(crate) fn worst_place(&self) -> Option<Place> {
        let changes = self.subdomains.iter().map(Subdomain::largest_change).enumerate();
        let (domain, (_, position)) = changes.max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0))?;
        Some(Place::new(domain, position))
    }
}

impl Link {
    fn new(
        [donor, receiver]: [usize; 2],
        source: &Donor<2>,
        layout: &Layout,
        boundary: &[BoundaryNode],
    ) -> Result<Option<Self>, Error> {
        let nodes =
            boundary.iter().filter(|at| at.role == Role::Interpolated(donor)).map(|at| at.node);
        let places: Vec<usize> = nodes.clone().map(|node| layout.place(node)).collect();
        let positions = nodes.map(|node| layout.grid.node(node));
        let transfer = VectorTransfer::new(source, positions.map(|at| (at, layout.frame(at))))?;
        let values = vec![[0.0; 2]; places.len()];
        Ok((!places.is_empty()).then_some(Self { donor, receiver, places, transfer, values }))
    }

    fn apply(&mut self, subdomains: &mut [Subdomain]) -> Result<(), Error> {
        let _span = tracing::trace_span!("interpolation").entered();
        let [u, v] = &subdomains[self.donor].velocity;
        self.transfer.apply([u, v], &mut self.values)?;
        let [u, v] = &mut subdomains[self.receiver].velocity;
        for (&place, &vector) in self.places.iter().zip(&self.values) {
            [u[place], v[place]] = vector;
        }
        Ok(())
    }
}

fn lay_out(domains: &[Domain], options: &Options) -> Result<Vec<Layout>, Error> {
    if domains.is_empty() {
        return Err(Error::NoDomains);
    }
    let cells = domains.iter().map(|domain| domain.cells[0].saturating_mul(domain.cells[1]));
    grid_core::check_memory(cells.fold(0, usize::saturating_add), BYTES_PER_CELL)?;
    let layout = |(domain, given)| {
        Layout::new(given, options.corners).map_err(|fault| Error::Domain { domain, fault })
    };
    domains.iter().enumerate().map(layout).collect()
}

fn donor(layout: &Layout, options: &Options) -> Result<Donor<2>, interp::Error> {
    let formula =
        if layout.span().is_some() { options.annulus_formula } else { options.rectangle_formula };
    Ok(Donor::new(layout.grid.clone(), formula)?.with_holes(|node| !layout.has_node(node)))
}

/// Summing departures from one sample leaves exactly nothing of a constant force.
fn mean_force(problem: &Problem<2>, layout: &Layout) -> Result<Point<2>, Error> {
    let (mut first, mut sum, mut count) = (None, [0.0; 2], 0.0);
    for node in layout.own_nodes().filter(|&node| layout.is_interior(node)) {
        let force = problem.sample(Quantity::Force, layout.grid.node(node))?;
        let first = first.get_or_insert(force);
        (sum, count) = ([0, 1].map(|d| sum[d] + (force[d] - first[d])), count + 1.0);
    }
    Ok(first.map_or([0.0; 2], |first| [0, 1].map(|d| first[d] + sum[d] / count)))
}
