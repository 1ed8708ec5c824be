//! Checking the component grids, and making blocks of them: each face is a boundary, periodic or an
//! overlap.

use std::sync::Arc;

use geometry::Solid;
use grid_core::vector::{determinant, distance, norm, sub};
use grid_core::{Side, check_memory};

use super::enclosed::Enclosed;
use crate::error::{AssemblyError, MappingFault, require};
use crate::grid::{
    Block, Component, Face, Node, Obstacle, Order, Origin, ROUNDING, Surface, shifted,
};

/// Assembly, and one function on the result.
const BYTES_PER_SLOT: usize = 16;

pub(super) fn lay_out<const D: usize>(
    components: &[Component<D>],
    order: Order,
) -> Result<(Vec<Block<D>>, Vec<Obstacle<D>>), AssemblyError> {
    check_sizes(components, order)?;
    let (mut blocks, mut obstacles) = (Vec::<Block<D>>::new(), Vec::new());
    for component in components {
        let start = blocks.last().map_or(0, |block| block.layout().slots().end);
        let mut block = Block::new(component, order, start);
        check_mapping(&block, component.origin)?;
        check_remoteness(&block)?;
        for side in Side::all::<D>() {
            let on_wall = component.wall.as_ref().filter(|wall| wall.side == side);
            let surface = match (block.face(side), blocks.first(), on_wall) {
                (Face::Periodic, ..) => None,
                (_, None, _) => Some(Surface::Side(side)),
                (_, Some(_), Some(wall)) => {
                    let enclosed = || Arc::new(Enclosed::new(&block, side)) as Arc<dyn Solid<D>>;
                    let solid = wall.solid.clone().unwrap_or_else(enclosed);
                    Some(Surface::Body(body_number(&mut obstacles, &wall.body, solid)?))
                }
                (_, Some(background), None) => shared_side(&block, side, background),
            };
            if let Some(surface) = surface {
                block.faces[side.direction()][side.end().pick(0, 1)] = Face::Boundary(surface);
            }
        }
        blocks.push(block);
    }
    Ok((blocks, obstacles))
}

pub(crate) fn check_sizes<'a, const D: usize>(
    components: impl IntoIterator<Item = &'a Component<D>>,
    order: Order,
) -> Result<(), AssemblyError> {
    let mut slots: usize = 0;
    for Component { name, grid, periodic, wall, .. } in components {
        let wall = wall.as_ref().map(|wall| wall.side.direction());
        for &d in periodic {
            require(
                d < D,
                name,
                "periodic direction",
                d as f64,
                "one of its axes, counted from 0",
            )?;
        }
        if let Some(d) = wall {
            let expected = "a side that the grid has and that is not periodic";
            require(d < D && !periodic.contains(&d), name, "wall direction", d as f64, expected)?;
        }
        let least = order.width() - usize::from(periodic.is_empty());
        let enough =
            |d: usize| grid.cells()[d] + usize::from(!periodic.contains(&d)) >= order.width();
        if !(0..D).all(enough) {
            let (grid, cells) = (name.clone(), grid.cells().into());
            return Err(AssemblyError::TooFewCells { grid, cells, least });
        }
        let padded = grid.shape().map(|nodes| nodes + 2 * order.reach());
        slots = slots.saturating_add(padded.into_iter().fold(1, usize::saturating_mul));
        check_memory(slots, BYTES_PER_SLOT)?;
        require(
            u32::try_from(slots).is_ok(),
            name,
            "number of nodes",
            slots as f64,
            "fewer than 2³²",
        )?;
    }
    Ok(())
}

/// An axis checks its own cells, but a mapping may carry them far from the origin.
fn check_remoteness<const D: usize>(block: &Block<D>) -> Result<(), AssemblyError> {
    let (distance, sizes) = (norm(block.position([0; D])), block.cell_sizes([0; D]));
    let holds = sizes.iter().all(|&size| size >= 1e3 * f64::EPSILON * distance);
    let expected = "an origin near enough that its cells are not lost in rounding";
    require(holds, block.name(), "distance from the origin", distance, expected)
}

fn check_mapping<const D: usize>(block: &Block<D>, origin: Origin) -> Result<(), AssemblyError> {
    let Some(mapping) = block.grid().mapping() else { return Ok(()) };
    let fault = |node: Node<D>, fault: MappingFault| {
        let (grid, position) = (block.name().to_owned(), block.position(node).into());
        Err(AssemblyError::Mapping { grid, position, fault })
    };
    let jacobian =
        |node| determinant(mapping.coordinate_gradients(block.coordinates(node))).recip();
    let sign = jacobian([0; D]).signum();
    let sound = |node| {
        (sign * jacobian(node) > 0.0) && (jacobian(node) + norm(block.position(node))).is_finite()
    };
    if !sound([0; D]) {
        return fault([0; D], MappingFault::Folded);
    }
    if origin == Origin::Library {
        return Ok(());
    }
    let nodes = block.layout().nodes();
    if let Some(node) = nodes.iter().find(|&node| !sound(node)) {
        return fault(node, MappingFault::Folded);
    }
    for d in (0..D).filter(|&d| block.lines()[d].is_periodic()) {
        let across =
            |node| sub(block.position(shifted(node, d, nodes.high[d] + 1)), block.position(node));
        let matches =
            |node| distance(across(node), across([0; D])) <= ROUNDING * block.cell_sizes(node)[d];
        if let Some(node) = nodes.slice(d, 0).iter().find(|&node| !matches(node)) {
            return fault(node, MappingFault::Seam);
        }
    }
    let returns = |node: Node<D>| {
        block.locate(block.position(node)).is_some_and(|location| {
            let on_node = location.iter().all(|at| at.fraction.min(1.0 - at.fraction) < ROUNDING);
            on_node && block.wrap(location.map(|at| at.nearest())) == node
        })
    };
    nodes
        .iter()
        .find(|&node| !returns(node))
        .map_or(Ok(()), |node| fault(node, MappingFault::Inverse))
}

fn body_number<const D: usize>(
    obstacles: &mut Vec<Obstacle<D>>,
    name: &str,
    solid: Arc<dyn Solid<D>>,
) -> Result<usize, AssemblyError> {
    match obstacles.iter().position(|known| known.name == name) {
        Some(number) if Arc::ptr_eq(&obstacles[number].solid, &solid) => Ok(number),
        Some(_) => Err(AssemblyError::SameName { name: name.to_owned() }),
        None => {
            obstacles.push(Obstacle { name: name.to_owned(), solid });
            Ok(obstacles.len() - 1)
        }
    }
}

/// The side of the domain on which a face lies, as far as the face is in the domain.
fn shared_side<const D: usize>(
    block: &Block<D>,
    face: Side,
    background: &Block<D>,
) -> Option<Surface> {
    background.boundaries().find_map(|(side, surface)| {
        let (d, nodes) = (side.direction(), block.side_nodes(face).iter());
        let index = background.side_nodes(side).low[d] as f64;
        let (mut locations, mut count) =
            (nodes.filter_map(|n| background.locate(block.position(n))), 0);
        let flush = locations.all(|location| {
            count += 1;
            (location[d].cell as f64 + location[d].fraction - index).abs() < ROUNDING
        });
        // A face outside the domain may still meet a side along one of its edges.
        let widest_edge = block.layout().shape().into_iter().max().filter(|_| D == 3).unwrap_or(1);
        let whole = count == block.side_nodes(face).iter().count();
        (flush && (whole || count > widest_edge)).then_some(surface)
    })
}
