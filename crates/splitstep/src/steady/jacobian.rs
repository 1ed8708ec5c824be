//! A compact approximation of the Jacobian, which serves as the preconditioner at either order.
//!
//! It has second-order differences without cross terms, linear interpolation between grids, and
//! half cells of mass on the walls. For a change (v, q) in (u, p), each row is a balance over its
//! node's volume:
//!
//! ```text
//! σv + (u·∇)v + (v·∇)u + ∇q − νΔv        ∇·v − (Δq + 2 ∇u:∇vᵀ)/α
//! ```

use std::array::from_fn;
use std::sync::Arc;

use grid_core::resolution::{AMPLITUDE_PER_DIFFERENCE, short_wave_amplitude};
use grid_core::vector::{axpy, dot, norm};
use grid_core::{Point, Side};
use overset::discrete::shifted;
use overset::{Block, Geometry, Node, Run};
use sparse::{BlockMatrix, Coupling, WIDTH};

use super::equations::Equations;
use super::scales::Scales;
use crate::boundary::Unknown;
use crate::fields::at;

/// In a closed domain this fraction is added to the pressure's diagonal, which fixes its level.
const PRESSURE_SHIFT: f64 = 1e-5;
/// The dissipation grows with the waves that it damps, so its derivative is about so many times its
/// coefficient.
const STEEPNESS: f64 = 1.5;
const NONE: Coupling = [[0.0; WIDTH]; WIDTH];

/// How advection is differenced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Advection {
    Central,
    /// This keeps the diagonal strong enough for a smoother.
    Upwind,
}

/// What stays the same from one Jacobian to the next.
#[derive(Debug)]
pub(super) struct Jacobian<const D: usize> {
    advection: Advection,
    /// For each block, direction and node: the weights of the first and the second difference.
    taps: Vec<[Vec<[[f64; 3]; 2]>; D]>,
    /// For each curved block, the Laplacian of the coordinates in each of its slots.
    coordinate_laplacians: Vec<Vec<Point<D>>>,
}

impl<const D: usize> Jacobian<D> {
    pub(super) fn new(blocks: &[Block<D>], advection: Advection) -> Self {
        let taps = |block: &Block<D>| {
            block.lines().each_ref().map(|line| {
                let at = |k: isize| line.differences(k - 1, 3, k).map(|w| [w[0], w[1], w[2]]);
                (0..line.count() as isize).map(at).collect()
            })
        };
        let coordinate_laplacians = |block: &Block<D>| {
            let (layout, mut coordinate_laplacians) = (block.layout(), Vec::new());
            if block.geometry() == Geometry::Curved {
                coordinate_laplacians.resize(layout.slots().len(), [0.0; D]);
                for (node, metric) in layout.nodes().iter().zip(block.metrics()) {
                    coordinate_laplacians[layout.slot(node) - layout.slots().start] =
                        metric.laplacians;
                }
            }
            coordinate_laplacians
        };
        let (taps, coordinate_laplacians) =
            (blocks.iter().map(taps).collect(), blocks.iter().map(coordinate_laplacians).collect());
        Self { advection, taps, coordinate_laplacians }
    }

    pub(super) fn advection(&self) -> Advection {
        self.advection
    }

    /// The matrix at the flow that was last evaluated, for the rate σ of pseudo-time.
    pub(super) fn matrix(
        &self,
        equations: &Equations<D>,
        scales: &Scales,
        rate: f64,
    ) -> BlockMatrix {
        let (nodes, runs) =
            (&equations.nodes, Vec::from_iter(equations.spatial.space.grid.active().iter()));
        let shift = if equations.spatial.boundary.is_closed() { PRESSURE_SHIFT } else { 0.0 };
        BlockMatrix::from_rows(D + 1, nodes.slots.len(), |number, terms| {
            let slot = nodes.slots[number];
            let run = runs[runs.partition_point(|run| run.slots().end <= slot)];
            let here = run.piece(slot - run.start, 1);
            let block = &equations.spatial.space.grid.blocks()[here.block];
            let directions =
                equations.spatial.space.gradients[here.block].of_coordinates(here.start);
            let mut row = Row { jacobian: self, equations, block, here, directions, terms };
            row.fill(equations.dampings[number], rate, shift);
            let weights = scales.weights(nodes.volumes[number]);
            for (other, coupling) in row.terms {
                for k in 0..WIDTH {
                    let unit = scales.of_values[k] * nodes.masks[*other][k];
                    coupling[k] =
                        from_fn(|i| coupling[k][i] * unit * weights[i] * nodes.masks[number][i]);
                }
            }
        })
        .with_halo(Arc::clone(&nodes.halo))
    }
}

/// The equations of one node.
struct Row<'a, const D: usize> {
    jacobian: &'a Jacobian<D>,
    equations: &'a Equations<D>,
    block: &'a Block<D>,
    here: Run<D>,
    /// The gradient of each coordinate.
    directions: [Point<D>; D],
    terms: &'a mut Vec<(usize, Coupling)>,
}

impl<const D: usize> Row<'_, D> {
    fn fill(&mut self, damping: f64, rate: f64, shift: f64) {
        let (fluid, layout) = (self.equations.spatial.fluid, self.block.layout());
        let shear = if fluid.has_inertia() { self.velocity_gradient() } else { [[0.0; D]; D] };
        let coordinate_laplacians = self.jacobian.coordinate_laplacians[self.here.block]
            .get(self.here.start - layout.slots().start);
        let mut centre = NONE;
        for a in 0..D {
            let (direction, [firsts, seconds]) = (self.directions[a], self.taps(a));
            let (speed, diffusion) = self.transport(a);
            for tap in 0..3 {
                let (first, second, mut coupling) = (firsts[tap], seconds[tap], NONE);
                let laplacian = dot(direction, direction) * second
                    + coordinate_laplacians.map_or(0.0, |b| b[a]) * first;
                for m in 0..D {
                    let strain: f64 = (0..D).map(|n| shear[n][m] * direction[n]).sum();
                    coupling[m][m] =
                        speed * first - fluid.viscosity * laplacian - diffusion * second;
                    coupling[m][D] = (direction[m] - 2.0 * strain / damping) * first;
                    coupling[D][m] = direction[m] * first;
                }
                coupling[D][D] = -laplacian / damping;
                if tap == 1 {
                    coupling[D][D] *= 1.0 + shift;
                    centre = from_fn(|k| axpy(centre[k], 1.0, coupling[k]));
                } else {
                    self.add(a, tap as isize - 1, coupling);
                }
            }
        }
        for m in 0..D {
            centre[m][m] += rate;
            (0..D).for_each(|n| centre[n][m] += shear[m][n]);
        }
        self.add(0, 0, centre);
    }

    fn taps(&self, a: usize) -> [[f64; 3]; 2] {
        self.jacobian.taps[self.here.block][a][self.here.first[a] as usize]
    }

    /// The velocity before, at and after the node.
    fn velocities(&self, a: usize) -> [Point<D>; 3] {
        let stride = self.block.layout().strides()[a];
        from_fn(|tap| at(&self.equations.level.velocity, self.here.start + tap * stride - stride))
    }

    /// Entry `[m]` is ∇u_m.
    fn velocity_gradient(&self) -> [Point<D>; D] {
        let mut gradient = [[0.0; D]; D];
        for a in 0..D {
            let (firsts, velocities) = (self.taps(a)[0], self.velocities(a));
            for m in 0..D {
                let first = dot(firsts, velocities.map(|u| u[m]));
                gradient[m] = axpy(gradient[m], first, self.directions[a]);
            }
        }
        gradient
    }

    /// The speed along one coordinate, and the diffusion that dissipation or upwinding adds.
    fn transport(&self, a: usize) -> (f64, f64) {
        let (fluid, [low, here, high]) = (self.equations.spatial.fluid, self.velocities(a));
        if !fluid.has_inertia() {
            return (0.0, 0.0);
        }
        let (speed, inverse_spacing) = (dot(here, self.directions[a]), norm(self.directions[a]));
        let width = (-2.0 / self.taps(a)[1][1]).sqrt();
        let viscous = fluid.viscosity * inverse_spacing * inverse_spacing;
        let second_difference = norm(axpy(axpy(low, 1.0, high), -2.0, here));
        let (space, mut fourth) = (&self.equations.spatial.space, [[0.0]; D]);
        if AMPLITUDE_PER_DIFFERENCE * second_difference * width * inverse_spacing > viscous {
            let velocity = &self.equations.level.velocity;
            space.fourth_difference.apply(&space.grid, &self.here, a, velocity, &mut fourth);
        }
        let amplitude = short_wave_amplitude(second_difference, norm(fourth.map(|[d]| d)));
        let sponge = space.far_field.rates(&self.here, a);
        let dissipative = STEEPNESS
            * ((amplitude * inverse_spacing).min(speed.abs()) * width - viscous).max(0.0)
            + sponge.map_or(0.0, |rates| rates[0] * speed.abs() * width * width);
        match self.jacobian.advection {
            Advection::Central => (speed, dissipative),
            Advection::Upwind => (speed, dissipative.max(0.5 * speed.abs() * width - viscous)),
        }
    }

    /// Adds the term of the node so many steps along direction `a`, which may be a ghost.
    fn add(&mut self, a: usize, steps: isize, coupling: Coupling) {
        let (node, line) = (shifted(self.here.first, a, steps), &self.block.lines()[a]);
        if line.is_periodic() || (0..line.count() as isize).contains(&node[a]) {
            return self.add_node(node, coupling);
        }
        let is_behind = |side: Side| side.direction() == a && side.end().pick(-1, 1) == steps;
        let mut faces = self.equations.spatial.boundary.faces.iter();
        let face = faces.find(|face| face.block == self.here.block && is_behind(face.side));
        let Some(kind) = face.map(|face| face.kind_near(self.block, node)) else { return };
        let weights = |k: usize| kind.ghost_rule(Unknown::numbered::<D>(k)).compact_weights();
        for (depth, node) in [(1, shifted(node, a, -2 * steps)), (0, self.here.first)] {
            self.add_node(node, from_fn(|k| coupling[k].map(|x| x * weights(k)[depth])));
        }
        if kind.is_open() {
            self.close_outflow(a, steps, &coupling);
        }
    }

    /// The normal velocity of a ghost behind an outflow makes ∇·u zero on it.
    fn close_outflow(&mut self, a: usize, steps: isize, ghost: &Coupling) {
        let across = self.directions[a];
        let factor = -1.0 / (self.taps(a)[0][(1 + steps) as usize] * dot(across, across));
        let effect = (0..D).fold([0.0; WIDTH], |sum, m| axpy(sum, factor * across[m], ghost[m]));
        for b in (0..D).filter(|&b| b != a) {
            let (line, index) = (&self.block.lines()[b], self.here.first[b]);
            let is_edge = !line.is_periodic() && [0, line.count() as isize - 1].contains(&index);
            for tap in (0..3).filter(|_| !is_edge) {
                let mut coupling = NONE;
                for m in 0..D {
                    coupling[m] = effect.map(|x| x * self.directions[b][m] * self.taps(b)[0][tap]);
                }
                self.add_node(shifted(self.here.first, b, tap as isize - 1), coupling);
            }
        }
    }

    fn add_node(&mut self, node: Node<D>, coupling: Coupling) {
        self.equations.nodes.resolve(self.block.slot(node), |number, weight| {
            self.terms.push((number, coupling.map(|column| column.map(|x| weight * x))));
        });
    }
}
