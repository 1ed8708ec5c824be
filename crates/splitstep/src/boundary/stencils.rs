//! Central differences at single boundary nodes, which read the ghosts.

use std::array::from_fn;

use grid_core::Point;
use grid_core::vector::{axpy, dot, sub};
use overset::discrete::{Weights, shifted};
use overset::{Block, Geometry, Node};

use super::point::BoundaryPoint;
use crate::fields::Vector;
use crate::grid::Space;

/// Entry `[a][b]` is ∂²/∂r_a∂r_b of a vector.
type MappingHessian<const D: usize> = [[Point<D>; D]; D];

/// The derivatives of the velocity that the boundary conditions read.
pub(crate) struct VelocityDerivatives<const D: usize> {
    /// Entry `[m]` is ∇u_m.
    pub(crate) gradient: [Point<D>; D],
    pub(crate) laplacian: Point<D>,
    /// ∇(∇·u).
    pub(crate) grad_div: Point<D>,
}

impl<const D: usize> VelocityDerivatives<D> {
    pub(crate) fn divergence(&self) -> f64 {
        (0..D).map(|m| self.gradient[m][m]).sum()
    }
}

#[derive(Debug)]
pub(crate) struct Stencils<const D: usize> {
    block: usize,
    width: usize,
    is_cartesian: bool,
    strides: [usize; D],
    /// The weights of the first and the second difference, at each node along each direction.
    taps: [Vec<[Weights; 2]>; D],
    /// The second derivatives of the mapping, at each point. Empty unless the block is curved.
    mapping_hessians: Vec<MappingHessian<D>>,
}

impl<const D: usize> Stencils<D> {
    pub(super) fn new(block: &Block<D>, number: usize, points: &[BoundaryPoint<D>]) -> Self {
        let (reach, width) = (block.order().reach() as isize, block.order().width());
        let taps = block.lines().each_ref().map(|line| {
            (0..line.count() as isize).map(|k| line.differences(k - reach, width, k)).collect()
        });
        let curved = points.iter().filter(|_| block.geometry() == Geometry::Curved);
        let mapping_hessians = curved.map(|point| mapping_hessian(block, point.node)).collect();
        let is_cartesian = block.geometry() == Geometry::Cartesian;
        Self {
            block: number,
            width,
            is_cartesian,
            strides: block.layout().strides(),
            taps,
            mapping_hessians,
        }
    }

    /// The weights of the first and the second difference along `a` on the node so many steps on.
    pub(super) fn weights(&self, point: &BoundaryPoint<D>, a: usize, steps: isize) -> [f64; 2] {
        let tap = (self.width / 2).wrapping_add_signed(steps);
        self.taps[a][point.node[a] as usize].map(|weights| weights[tap])
    }

    pub(crate) fn gradient(
        &self,
        space: &Space<D>,
        point: &BoundaryPoint<D>,
        values: &[f64],
    ) -> Point<D> {
        match self.width {
            3 => self.around::<3>(space, point).gradient(values),
            _ => self.around::<5>(space, point).gradient(values),
        }
    }

    /// The difference along the face, at a slot straight in from a point.
    pub(crate) fn tangential_derivative(
        &self,
        point: &BoundaryPoint<D>,
        a: usize,
        slot: usize,
        values: &[f64],
    ) -> f64 {
        let difference = if self.width == 3 { difference::<3> } else { difference::<5> };
        difference(&self.taps[a][point.node[a] as usize][0], slot, self.strides[a], values)
    }

    pub(crate) fn divergence(
        &self,
        space: &Space<D>,
        point: &BoundaryPoint<D>,
        u: &Vector<D>,
    ) -> f64 {
        match self.width {
            3 => self.around::<3>(space, point).divergence(u),
            _ => self.around::<5>(space, point).divergence(u),
        }
    }

    /// `index` is the point's place in its face.
    pub(crate) fn derivatives(
        &self,
        space: &Space<D>,
        index: usize,
        point: &BoundaryPoint<D>,
        u: &Vector<D>,
    ) -> VelocityDerivatives<D> {
        match self.width {
            3 => self.around::<3>(space, point).derivatives(u, self.mapping_hessians.get(index)),
            _ => self.around::<5>(space, point).derivatives(u, self.mapping_hessians.get(index)),
        }
    }

    #[inline(always)]
    fn around<const W: usize>(
        &self,
        space: &Space<D>,
        point: &BoundaryPoint<D>,
    ) -> LocalStencil<'_, D, W> {
        let gradient = &space.gradients[self.block];
        LocalStencil {
            slot: point.slot,
            strides: self.strides,
            taps: from_fn(|a| &self.taps[a][point.node[a] as usize]),
            directions: (!self.is_cartesian).then(|| gradient.of_coordinates(point.slot)),
        }
    }
}

/// The differences at one point, `W` nodes wide.
struct LocalStencil<'a, const D: usize, const W: usize> {
    slot: usize,
    strides: [usize; D],
    taps: [&'a [Weights; 2]; D],
    /// The gradient of each coordinate, unless they are Cartesian.
    directions: Option<[Point<D>; D]>,
}

impl<const D: usize, const W: usize> LocalStencil<'_, D, W> {
    #[inline(always)]
    fn first(&self, a: usize, values: &[f64]) -> f64 {
        difference::<W>(&self.taps[a][0], self.slot, self.strides[a], values)
    }

    /// ∂²/∂r_a∂r_b.
    #[inline(always)]
    fn second(&self, [a, b]: [usize; 2], values: &[f64]) -> f64 {
        if a == b {
            return difference::<W>(&self.taps[a][1], self.slot, self.strides[a], values);
        }
        let mut sum = 0.0;
        for (k, &weight) in self.taps[b][0][..W].iter().enumerate().filter(|tap| *tap.1 != 0.0) {
            let centre = self.slot + k * self.strides[b] - W / 2 * self.strides[b];
            sum += weight * difference::<W>(&self.taps[a][0], centre, self.strides[a], values);
        }
        sum
    }

    #[inline(always)]
    fn gradient(&self, values: &[f64]) -> Point<D> {
        let mut firsts = [0.0; D];
        (0..D).for_each(|a| firsts[a] = self.first(a, values));
        let Some(directions) = self.directions else { return firsts };
        (0..D).fold([0.0; D], |sum, a| axpy(sum, firsts[a], directions[a]))
    }

    #[inline(always)]
    fn divergence(&self, u: &Vector<D>) -> f64 {
        match self.directions {
            None => (0..D).map(|m| self.first(m, &u[m])).sum(),
            Some(_) => (0..D).map(|m| self.gradient(&u[m])[m]).sum(),
        }
    }

    #[inline(always)]
    fn derivatives(
        &self,
        u: &Vector<D>,
        mapping_hessian: Option<&MappingHessian<D>>,
    ) -> VelocityDerivatives<D> {
        let (mut gradient, mut laplacian, mut grad_div) = ([[0.0; D]; D], [0.0; D], [0.0; D]);
        for m in 0..D {
            gradient[m] = self.gradient(&u[m]);
        }
        let Some(directions) = self.directions else {
            for m in 0..D {
                for a in 0..D {
                    laplacian[m] += self.second([a, a], &u[m]);
                    grad_div[a] += self.second([a, m], &u[m]);
                }
            }
            return VelocityDerivatives { gradient, laplacian, grad_div };
        };
        for a in 0..D {
            for b in 0..=a {
                // The chain rule: this is the Hessian between two tangents of the grid.
                let mut second = [0.0; D];
                for m in 0..D {
                    second[m] = self.second([a, b], &u[m])
                        - mapping_hessian.map_or(0.0, |all| dot(all[a][b], gradient[m]));
                }
                for [a, b] in [[a, b], [b, a]].into_iter().take(if a == b { 1 } else { 2 }) {
                    laplacian = axpy(laplacian, dot(directions[a], directions[b]), second);
                    grad_div = axpy(grad_div, dot(directions[a], second), directions[b]);
                }
            }
        }
        VelocityDerivatives { gradient, laplacian, grad_div }
    }
}

#[inline(always)]
fn difference<const W: usize>(
    weights: &Weights,
    centre: usize,
    stride: usize,
    values: &[f64],
) -> f64 {
    let (here, mut sum) = (values[centre], 0.0);
    for k in 1..=W / 2 {
        sum += weights[W / 2 - k] * (values[centre - k * stride] - here)
            + weights[W / 2 + k] * (values[centre + k * stride] - here);
    }
    sum
}

/// By one-sided differences, as a mapping need not hold beyond its faces.
fn mapping_hessian<const D: usize>(block: &Block<D>, node: Node<D>) -> MappingHessian<D> {
    let (width, here) = (block.order().width(), block.position(node));
    let differences: [_; D] = from_fn(|d| {
        let first = block.lines()[d].window(node[d], width);
        (first - node[d], block.lines()[d].differences(first, width, node[d]))
    });
    let taps = |d: usize, kind: usize| (differences[d].0..).zip(differences[d].1[kind]).take(width);
    let along = |from: Node<D>, d: usize, kind: usize| {
        let offset = |k| sub(block.position(shifted(from, d, k)), here);
        taps(d, kind).fold([0.0; D], |sum, (k, weight)| axpy(sum, weight, offset(k)))
    };
    let mixed = |a: usize, b: usize| {
        taps(b, 0).fold([0.0; D], |sum, (k, w)| axpy(sum, w, along(shifted(node, b, k), a, 0)))
    };
    from_fn(|a| from_fn(|b| if a == b { along(node, a, 1) } else { mixed(a, b) }))
}
