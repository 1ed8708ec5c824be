//! The unknowns of a steady solve: velocity and pressure at the active nodes.

use std::array::from_fn;
use std::collections::HashMap;
use std::sync::Arc;

use overset::ranks::Route;
use overset::{Composite, NodeBox, Receiver, Run, Runs, Status};
use sparse::{Halo, Values, WIDTH};

use crate::boundary::{Boundary, Face, Unknown};
use crate::fields::{TimeLevel, parts};
use crate::grid::Space;

/// Donors of donors are followed until their weight falls below this, or for so many generations.
const NEGLIGIBLE: f64 = 1e-3;
const GENERATIONS: usize = 12;

/// This rank's active nodes, in order. Of the [`Values`] of each, the first D are its velocity and
/// the next is its pressure.
#[derive(Debug)]
pub(super) struct Nodes {
    pub(super) slots: Vec<usize>,
    /// How many all ranks have.
    pub(super) total: usize,
    /// Those of other ranks that the Jacobian reads. They are numbered after this rank's.
    pub(super) halo: Arc<Halo>,
    /// 1 for each value that is unknown, and 0 for one that a boundary condition fixes. In the halo
    /// too.
    pub(super) masks: Vec<Values>,
    /// The fluid that each stands for.
    pub(super) volumes: Vec<f64>,
    /// S = Σ 1/h².
    pub(super) stiffnesses: Vec<f64>,
    /// The number of the node in each slot that has one.
    numbers: Vec<Option<u32>>,
    /// For the slot of each interpolated node: the slots and weights of its nearest active donors.
    donors: HashMap<usize, Vec<(usize, f64)>>,
}

impl Nodes {
    pub(super) fn new<const D: usize>(space: &Space<D>, boundary: &Boundary<D>) -> Self {
        let grid = &space.grid;
        let slots: Vec<_> = grid.active().iter().flat_map(|run| run.slots()).collect();
        let mut numbers = vec![None; grid.slots()];
        slots.iter().zip(0..).for_each(|(&slot, number)| numbers[slot] = Some(number));
        let (mut volumes, mut stiffnesses) = (Vec::new(), Vec::new());
        for (_, node) in grid.active().iter().flat_map(|run| run.pieces(1)) {
            let mut densities = [[0.0]; D];
            for a in 0..D {
                space.gradients[node.block].inverse_spacing(&node, a, &mut densities[a]);
            }
            volumes.push(densities.iter().map(|[density]| density.recip()).product());
            stiffnesses.push(densities.iter().map(|[density]| density * density).sum());
        }
        let mut masks = vec![from_fn(|k| f64::from(k <= D)); slots.len()];
        for (_, point) in boundary.faces.iter().flat_map(Face::active) {
            let Some(number) = numbers[point.slot] else { continue };
            for k in (0..=D).filter(|&k| point.kind.is_dirichlet(Unknown::numbered::<D>(k))) {
                masks[number as usize][k] = 0.0;
            }
            volumes[number as usize] *= 0.5;
        }
        let donors = active_donors(grid);
        let halo = Arc::new(number_halo(grid, &slots, &donors, &mut numbers));
        let mut foreign_masks = Vec::new();
        halo.fetch(&masks, &mut foreign_masks);
        masks.extend(foreign_masks);
        Self {
            slots,
            total: grid.active().total(),
            halo,
            masks,
            volumes,
            stiffnesses,
            numbers,
            donors,
        }
    }

    pub(super) fn zeros(&self) -> Vec<Values> {
        vec![[0.0; WIDTH]; self.slots.len()]
    }

    /// Visits the active nodes, with their weights, that give the value in a slot.
    pub(super) fn resolve(&self, slot: usize, mut visit: impl FnMut(usize, f64)) {
        if let Some(number) = self.numbers[slot] {
            return visit(number as usize, 1.0);
        }
        for &(donor, weight) in self.donors.get(&slot).into_iter().flatten() {
            self.numbers[donor].inspect(|&number| visit(number as usize, weight));
        }
    }

    /// Sets the active nodes of a level to the values for their numbers.
    pub(super) fn scatter<const D: usize>(
        &self,
        active: &Runs<D>,
        values: impl Fn(usize) -> Values + Sync,
        level: &mut TimeLevel<D>,
    ) {
        let first = |run: &Run<D>| self.numbers[run.start].unwrap_or_default() as usize;
        active.reduce(parts(&mut level.velocity), |run, velocity| {
            for (i, values) in (first(run)..).map(&values).take(run.len).enumerate() {
                (0..D).for_each(|m| velocity[m][i] = values[m]);
            }
            []
        });
        active.reduce([&mut level.pressure], |run, [pressure]| {
            (first(run)..).zip(pressure).for_each(|(number, p)| *p = values(number)[D]);
            []
        });
    }
}

/// Finds the active nodes of other ranks that this one holds or interpolates from, and numbers them.
fn number_halo<const D: usize>(
    grid: &Composite<D>,
    own: &[usize],
    donors: &HashMap<usize, Vec<(usize, f64)>>,
    numbers: &mut [Option<u32>],
) -> Halo {
    if grid.ranks().is_alone() {
        return Halo::default();
    }
    let read = grid.held().flatten().chain(donors.values().flatten().map(|donor| donor.0));
    let foreign =
        read.filter(|&slot| grid.status()[slot] == Status::Active && numbers[slot].is_none());
    let mut foreign: Vec<_> = foreign.map(|slot| (grid.owner(slot), slot)).collect();
    foreign.sort_unstable();
    foreign.dedup();
    let (mut ours, mut theirs) = (vec![0.0; grid.slots()], vec![0.0; foreign.len()]);
    own.iter().zip(0..).for_each(|(&slot, number)| ours[slot] = number.into());
    let wanted = foreign.iter().map(|&(owner, slot)| (owner, slot..slot + 1));
    Route::new(grid.ranks(), wanted).fetch_into(&ours, &mut theirs);
    foreign
        .iter()
        .zip(own.len() as u32..)
        .for_each(|(&(_, slot), number)| numbers[slot] = Some(number));
    Halo::new(
        grid.ranks(),
        foreign.iter().zip(theirs).map(|(node, number)| (node.0, number as usize)).collect(),
    )
}

/// For the interpolated nodes that this rank holds.
fn active_donors<const D: usize>(grid: &Composite<D>) -> HashMap<usize, Vec<(usize, f64)>> {
    let direct: HashMap<_, _> =
        grid.receivers().iter().map(|r| (r.slot, nearest_donors(grid, r))).collect();
    let resolved = |receiver: &Receiver<D>| {
        let (mut active, mut pending) = (Vec::new(), vec![(receiver.slot, 1.0_f64, 0)]);
        while let Some((slot, weight, generation)) = pending.pop() {
            match direct.get(&slot) {
                _ if grid.status()[slot] == Status::Active => active.push((slot, weight)),
                Some(donors) if generation < GENERATIONS && weight.abs() > NEGLIGIBLE => {
                    pending.extend(donors.iter().map(|&(k, w)| (k, weight * w, generation + 1)));
                }
                _ => {}
            }
        }
        let total: f64 = active.iter().map(|term| term.1).sum();
        active.iter_mut().for_each(|term| term.1 /= total);
        (receiver.slot, active)
    };
    grid.receivers().iter().filter(|r| grid.blocks()[r.block].holds(r.node)).map(resolved).collect()
}

/// Linear interpolation from the corners of the donor's cell, which keeps the matrix compact.
fn nearest_donors<const D: usize>(
    grid: &Composite<D>,
    receiver: &Receiver<D>,
) -> Vec<(usize, f64)> {
    let donor = &grid.blocks()[receiver.donor];
    let location = donor.locate(grid.blocks()[receiver.block].position(receiver.node));
    let corners = location.map(|location| {
        let corner = |offset: [isize; D]| {
            let weight =
                |d: usize| [1.0 - location[d].fraction, location[d].fraction][offset[d] as usize];
            (donor.slot(from_fn(|d| location[d].cell + offset[d])), (0..D).map(weight).product())
        };
        NodeBox::cube([0; D], 2).iter().map(corner).collect::<Vec<(usize, f64)>>()
    });
    let is_usable = |slot: usize| Status::has_value(grid.status()[slot]);
    corners
        .filter(|corners| corners.iter().all(|corner| is_usable(corner.0)))
        .unwrap_or_else(|| receiver.stencil.terms().collect())
}
