//! The force and the torque on a body.

use std::array::from_fn;
use std::collections::HashMap;

use grid_core::vector::{sub, unit};
use grid_core::{Loads, Mapping, Point, Side};
use overset::{Block, Composite, Node, Probe, Ranks, Surface};

use super::placement::Placement;
use crate::Error;
use crate::fields::TimeLevel;

/// The wall of each body.
#[derive(Debug)]
pub(crate) struct Walls<const D: usize>(Vec<Wall<D>>);

impl<const D: usize> Walls<D> {
    pub(crate) fn new(grid: &Composite<D>) -> Result<Self, Error> {
        let walls = (0..grid.bodies().count()).map(|body| Wall::new(grid, body));
        walls.collect::<Result<_, _>>().map(Self)
    }

    /// The walls on the same grids in other places. There is a placement for each body.
    pub(crate) fn moved(
        &self,
        grid: &Composite<D>,
        placements: &[Placement<D>],
    ) -> Result<Self, Error> {
        let wall = |(wall, placement): (&Wall<D>, &Placement<D>)| {
            let (frame, rotation) = (placement.frame(), placement.rotation_frame());
            let element = |(position, normal, area)| {
                let (position, normal) = (frame.position(position), rotation.position(normal));
                Ok(Element { position, area, normal, probe: grid.probe(position)? })
            };
            let elements = wall.pieces().map(element).collect::<Result<_, Error>>()?;
            Ok(Wall { elements, ranks: grid.ranks().clone() })
        };
        self.0.iter().zip(placements).map(wall).collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn number(&self, body: usize) -> &Wall<D> {
        &self.0[body]
    }

    pub(crate) fn of(&self, grid: &Composite<D>, body: &str) -> Result<&Wall<D>, Error> {
        Ok(&self.0[body_number(grid, body)?])
    }
}

/// The wall of one body, as a quadrature over the nodes that this rank reads.
#[derive(Debug)]
pub(crate) struct Wall<const D: usize> {
    elements: Vec<Element<D>>,
    ranks: Ranks,
}

#[derive(Debug)]
pub(crate) struct Element<const D: usize> {
    pub(crate) position: Point<D>,
    pub(crate) area: f64,
    /// Into the body.
    pub(crate) normal: Point<D>,
    pub(crate) probe: Probe<D>,
}

impl<const D: usize> Wall<D> {
    fn new(grid: &Composite<D>, body: usize) -> Result<Self, Error> {
        let surface = Surface::Body(body);
        let areas: HashMap<_, _> = grid.surface_quadrature(surface, |_, _| 1.0)?.terms().collect();
        let mut elements = Vec::new();
        for block in grid.blocks() {
            for (side, _) in block.boundaries().filter(|face| face.1 == surface) {
                for node in block.side_nodes(side).iter() {
                    let (slot, position) = (block.slot(node), block.position(node));
                    let Some(&area) = areas.get(&slot) else { continue };
                    let (normal, probe) = (exact_normal(block, side, node), grid.probe(position)?);
                    elements.extend(probe.is_own().then_some(Element {
                        position,
                        area,
                        normal,
                        probe,
                    }));
                }
            }
        }
        Ok(Self { elements, ranks: grid.ranks().clone() })
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = &Element<D>> {
        self.elements.iter()
    }

    /// The position, the normal and the area of each element.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (Point<D>, Point<D>, f64)> {
        self.elements().map(|element| (element.position, element.normal, element.area))
    }

    pub(crate) fn loads(&self, level: &TimeLevel<D>, viscosity: f64, center: Point<D>) -> Loads<D> {
        // A uniform pressure exerts nothing. Taking it out keeps its level from the quadrature.
        let [area, push] = self.ranks.sums([
            self.elements().map(|e| e.area).sum(),
            self.elements().map(|e| e.area * e.probe.value(&level.pressure)).sum(),
        ]);
        let (mean, mut loads) = (push / area, Loads::ZERO);
        for &Element { position, area, normal, ref probe } in &self.elements {
            let flux = level.velocity.each_ref().map(|u| probe.gradient(u).map(|g| viscosity * g));
            let arm = sub(position, center);
            loads.add(arm, normal.map(|n| area * n), probe.value(&level.pressure) - mean, flux);
        }
        for load in [&mut loads.pressure, &mut loads.viscous] {
            (load.force, load.torque) = (self.ranks.sums(load.force), self.ranks.sums(load.torque));
        }
        loads
    }
}

/// The unit normal out of a block by its mapping, free of the error of differences.
pub(crate) fn exact_normal<const D: usize>(
    block: &Block<D>,
    side: Side,
    node: Node<D>,
) -> Point<D> {
    let (d, coordinates) = (side.direction(), from_fn(|a| block.lines()[a].node(node[a])));
    let gradient = match block.grid().mapping() {
        Some(mapping) => mapping.coordinate_gradients(coordinates)[d],
        None => from_fn(|m| f64::from(m == d)),
    };
    unit(gradient).map(|x| side.end().outward() * x)
}

pub(crate) fn body_number<const D: usize>(grid: &Composite<D>, name: &str) -> Result<usize, Error> {
    grid.bodies().position(|body| body == name).ok_or_else(|| Error::NoSuchBody {
        name: name.to_owned(),
        bodies: grid.bodies().map(str::to_owned).collect(),
    })
}
