//! The bodies and patches that move, with what stays the same for the whole run.

use std::sync::Arc;

use grid_core::Side;
use grid_core::vector::{distance, dot};
use overset::Composite;

use super::added_mass::DegreeOfFreedom;
use super::gaps;
use super::hull::{Hull, Solid};
use crate::bodies::{Law, Path, Twist, Walls, angular, body_number, twist};
use crate::grid::Space;
use crate::scheme::Setup;
use crate::{Error, Placement};

/// Gaps are watched from so many cells of the background.
pub(super) const RANGE: f64 = 12.0;

#[derive(Debug)]
pub(super) enum Mobility<const D: usize> {
    Fixed,
    Prescribed(Path<D>),
    Free { density: f64, solid: Solid<D> },
}

/// Its members are every body, in the order of their numbers, and then the patches that move.
#[derive(Debug)]
pub(super) struct MovingBodies<const D: usize> {
    /// With the grid at time zero.
    pub(super) setup: Setup<D>,
    pub(super) names: Vec<String>,
    pub(super) mobilities: Vec<Mobility<D>>,
    pub(super) walls: Walls<D>,
    pub(super) dofs: Vec<DegreeOfFreedom>,
    /// The least height of a cell on a body.
    pub(super) wall_spacing: f64,
}

impl<const D: usize> MovingBodies<D> {
    pub(super) fn new(setup: &Setup<D>) -> Result<Self, Error> {
        let grid = &setup.grid;
        let walls = Walls::new(grid)?;
        let mut names: Vec<_> = grid.bodies().map(str::to_owned).collect();
        let mut mobilities: Vec<_> = names.iter().map(|_| Mobility::Fixed).collect();
        for (name, motion) in &setup.motions {
            motion.check()?;
            let is_patch =
                grid.bodies().all(|body| body != name) && grid.blocks_named(name).next().is_some();
            let number = if is_patch && matches!(motion.0, Law::Prescribed(_)) {
                names.push(name.clone());
                mobilities.push(Mobility::Fixed);
                mobilities.len() - 1
            } else {
                body_number(grid, name)?
            };
            mobilities[number] = match &motion.0 {
                Law::Prescribed(path) => Mobility::Prescribed(path.clone()),
                &Law::Free { density } => {
                    let fitted = grid.fitted_walls().iter().find(|wall| wall.body == *name);
                    let given = fitted.and_then(|wall| wall.massive_shape());
                    let (solid, density) = Solid::of_body(walls.number(number), given, density);
                    Mobility::Free { density, solid }
                }
            };
        }
        let free =
            (0..mobilities.len()).filter(|&body| matches!(mobilities[body], Mobility::Free { .. }));
        let dofs = free.flat_map(|body| {
            let is_plane = D == 2 || gaps::spans(grid, body);
            let components = (0..6).filter(move |k| !is_plane || [0, 1, 5].contains(k));
            components.map(move |component| DegreeOfFreedom { body, component })
        });
        let (dofs, wall_spacing) = (dofs.collect(), wall_spacing(grid));
        Ok(Self { setup: setup.clone(), names, mobilities, walls, dofs, wall_spacing })
    }

    /// Each member at a time, with the free ones at rest where they began.
    pub(super) fn placements(&self, time: f64, span: f64) -> Result<Vec<Placement<D>>, Error> {
        let placement = |(name, mobility): (&String, &Mobility<D>)| match mobility {
            Mobility::Fixed => Ok(Placement::at_rest([0.0; D])),
            Mobility::Prescribed(path) => path.at(name, time, span),
            Mobility::Free { solid, .. } => Ok(Placement::at_rest(solid.centroid)),
        };
        self.names.iter().zip(&self.mobilities).map(placement).collect()
    }

    pub(super) fn is_free(&self, body: usize) -> bool {
        matches!(self.mobilities[body], Mobility::Free { .. })
    }

    /// The name and the placement of each member that moves.
    pub(super) fn movers<'a>(
        &'a self,
        placements: &'a [Placement<D>],
    ) -> impl Iterator<Item = (&'a str, &'a Placement<D>)> {
        let members = self.names.iter().zip(&self.mobilities).zip(placements);
        members
            .filter(|((_, mobility), _)| !matches!(mobility, Mobility::Fixed))
            .map(|((name, _), placement)| (name.as_str(), placement))
    }

    /// The grids in these places, and the walls on them.
    pub(super) fn assemble(
        &self,
        placements: &[Placement<D>],
        time: f64,
    ) -> Result<(Space<D>, Walls<D>), Error> {
        let frames: Vec<_> =
            self.movers(placements).map(|(name, placement)| (name, placement.frame())).collect();
        let grid =
            self.setup.grid.moved(&frames).map_err(|source| Error::Assembly { time, source })?;
        let walls = self.walls.moved(&grid, placements)?;
        Ok((Space::moving(Arc::new(grid), self.rigid_frames(placements)), walls))
    }

    /// The placement of each block that moves.
    pub(super) fn rigid_frames(&self, placements: &[Placement<D>]) -> Vec<Option<Placement<D>>> {
        let mut rigid_frames = vec![None; self.setup.grid.blocks().len()];
        for (name, placement) in self.movers(placements) {
            self.setup
                .grid
                .blocks_named(name)
                .for_each(|block| rigid_frames[block] = Some(*placement));
        }
        rigid_frames
    }

    pub(super) fn hulls(&self, placements: &[Placement<D>]) -> Vec<Hull<D>> {
        (0..self.setup.grid.bodies().count())
            .map(|body| Hull::new(self.walls.number(body), &placements[body]))
            .collect()
    }

    /// The widest gap that matters to a body.
    pub(super) fn range(&self, hull: &Hull<D>) -> f64 {
        let spacing =
            |corner| gaps::spacing(&self.setup.grid, corner, [(D as f64).sqrt().recip(); D]);
        RANGE * hull.bounds.map(spacing).into_iter().fold(0.0, f64::max)
    }

    /// For each degree of freedom, its component of its body's twist.
    pub(super) fn gather(&self, of_body: impl Fn(usize) -> Twist) -> Vec<f64> {
        let bodies = self.dofs.chunk_by(|a, b| a.body == b.body);
        let components = bodies.flat_map(|own| {
            let twist = of_body(own[0].body);
            own.iter().map(move |dof| twist[dof.component])
        });
        components.collect()
    }

    /// The momentum and the angular momentum of a free body with this twist.
    pub(super) fn momentum(&self, body: usize, placement: &Placement<D>, velocity: Twist) -> Twist {
        let Mobility::Free { density, solid } = &self.mobilities[body] else { return [0.0; 6] };
        let linear = std::array::from_fn(|d| solid.volume * velocity[d]);
        twist(linear, solid.inertia(placement).map(|row| dot(row, angular(velocity))))
            .map(|x| density * x)
    }

    /// Over that of the fluid that it displaces.
    pub(super) fn excess_mass(&self, body: usize) -> f64 {
        let Mobility::Free { density, solid } = &self.mobilities[body] else { return 0.0 };
        (density - 1.0) * solid.volume
    }
}

fn wall_spacing<const D: usize>(grid: &Composite<D>) -> f64 {
    let heights = grid.blocks().iter().flat_map(|block| {
        let walls = block.boundaries().filter(|face| matches!(face.1, overset::Surface::Body(_)));
        walls.flat_map(move |(side, _): (Side, _)| {
            block.side_nodes(side).iter().map(move |node| {
                let above =
                    overset::discrete::shifted(node, side.direction(), side.end().pick(1, -1));
                distance(block.position(above), block.position(node))
            })
        })
    });
    heights.fold(f64::INFINITY, f64::min)
}
