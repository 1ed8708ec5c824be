//! The Jacobian of a level's equations by coloured finite differences, and its banded LU.

use algebra::{BandMatrix, parallel};
use grid_core::indices;

use crate::scheme::{Fields, Operator, P, PpeLevel, Scales};

/// The finite-difference increment, relative to a field's scale: small enough for the fluxes to be
/// linear over it, and large beside round-off.
const INCREMENT: f64 = 1e-6;

/// An equation, or an unknown: a node and a field.
type Entry = ([usize; 2], usize);

/// Colours the nodes along one direction so that any three in a row differ: by turns, with a colour
/// of its own for each node that is left over in a period.
#[derive(Clone, Copy)]
struct Colouring {
    cells: usize,
    is_periodic: bool,
}

impl Colouring {
    fn new(operator: &Operator, d: usize) -> Self {
        Self { cells: operator.cells[d], is_periodic: operator.is_periodic(d) }
    }

    fn count(self) -> usize {
        if self.is_periodic { 3 + self.cells % 3 } else { 3 }
    }

    #[inline(always)]
    fn of(self, index: usize) -> usize {
        if !self.is_periodic {
            return index % 3;
        }
        let index = index % self.cells;
        index % 3 + if index / 3 == self.cells / 3 { 3 } else { 0 }
    }

    /// The nodes of a colour below `end`. Only a period needs a search for them.
    #[inline(always)]
    fn nodes(self, colour: usize, end: usize) -> impl Iterator<Item = usize> {
        let (first, stride) = if self.is_periodic { (0, 1) } else { (colour, 3) };
        (first..end).step_by(stride).filter(move |&i| !self.is_periodic || self.of(i) == colour)
    }

    /// The node of this colour at or beside an index.
    #[inline(always)]
    fn near(self, index: usize, colour: usize) -> Option<usize> {
        if self.is_periodic {
            return self.near_in_period(index, colour);
        }
        (index + 1).checked_sub((index + 4 - colour) % 3).filter(|&other| other <= self.cells)
    }

    /// Kept out of line, since its divisions would slow the loops that assemble the Jacobian.
    #[cold]
    fn near_in_period(self, index: usize, colour: usize) -> Option<usize> {
        let mut around = (0..3).map(|k| (index + self.cells + k - 1) % self.cells);
        around.find(|&other| self.of(other) == colour)
    }
}

/// The derivatives by one field at the nodes of one colour in each direction. An equation reaches
/// only the 3 × 3 nodes around it, so it sees at most one of them.
pub(crate) struct Derivatives<'a> {
    pub(crate) field: usize,
    colours: [usize; 2],
    increment: f64,
    moved: &'a PpeLevel,
    residual: &'a Fields,
}

impl Derivatives<'_> {
    /// The node that the equations of this one see, and the derivative of each. No given velocity
    /// is ever moved.
    #[inline(always)]
    pub(crate) fn of(&self, node: [usize; 2]) -> Option<([usize; 2], [f64; 3])> {
        let operator = &self.moved.operator;
        let near = |d: usize| Colouring::new(operator, d).near(node[d], self.colours[d]);
        let (other, place) = ([near(0)?, near(1)?], operator.place(node));
        let derivative =
            |k: usize| (self.residual[k][place] - self.moved.work[k][place]) / self.increment;
        Some((other, [derivative(0), derivative(1), derivative(2)]))
    }
}

/// Visits the derivatives of the left sides. The equation of a given velocity has none.
pub(crate) fn differentiate(
    level: &mut PpeLevel,
    scales: &Scales,
    [state, residual]: &mut [Fields; 2],
    mut visit: impl FnMut(&Derivatives),
) {
    let _span = tracing::trace_span!("jacobian").entered();
    let operator = level.operator;
    level.compute_residual();
    for k in 0..3 {
        parallel::copy(&mut residual[k], &level.work[k]);
        parallel::copy(&mut state[k], &level.state[k]);
    }
    let pressure = scales.speed
        * (scales.speed
            + operator.viscosity * operator.per_spacing[0].max(operator.per_spacing[1]));
    let pressure = pressure.max(parallel::reach(&state[P], 0.0));
    let [along_x, along_y] = [0, 1].map(|d| Colouring::new(&operator, d));
    for [a, b, field] in indices([along_x.count(), along_y.count(), 3]) {
        let increment = INCREMENT * if field == P { pressure } else { scales.speed };
        let displace = |values: &mut [f64], by: f64| {
            parallel::chunks([values], operator.pitch(), |start, [row]| {
                let j = start / row.len();
                let columns = along_x.nodes(a, if along_y.of(j) == b { row.len() } else { 0 });
                for i in columns.filter(|&i| !operator.is_given([i, j], field)) {
                    row[i] = state[field][start + i] + by;
                }
            });
        };
        displace(&mut level.state[field], increment);
        level.compute_residual();
        displace(&mut level.state[field], 0.0);
        visit(&Derivatives { field, colours: [a, b], increment, moved: level, residual });
    }
}

/// The factored Jacobian of a small level.
///
/// In a closed box the pressure's level is free and its equation has no exact solution. So one
/// pressure is held, and a constant λ in every pressure equation is solved for in its place.
#[derive(Clone, Debug)]
pub(crate) struct Direct {
    operator: Operator,
    matrix: BandMatrix,
    is_regular: bool,
    /// Makes the rows of one size, so that pivoting means the same in any units.
    row_scales: Vec<f64>,
    values: Vec<f64>,
    /// The response to λ = 1.
    response: Vec<f64>,
    saved: [Fields; 2],
}

impl Direct {
    pub(crate) fn new(level: &PpeLevel) -> Self {
        let size = 3 * level.operator.node_count();
        Self {
            operator: level.operator,
            matrix: BandMatrix::zeros(size, bandwidth(&level.operator)),
            is_regular: false,
            row_scales: vec![1.0; size],
            values: vec![0.0; size],
            response: vec![0.0; size],
            saved: [level.state.clone(), level.state.clone()],
        }
    }

    /// The multiplications in one factorisation on this level.
    pub(crate) fn cost(level: &PpeLevel) -> f64 {
        3.0 * level.operator.node_count() as f64 * (bandwidth(&level.operator) as f64).powi(2)
    }

    /// Factors the Jacobian at the level's state, with `shift` added to the momentum diagonal.
    pub(crate) fn factor(&mut self, level: &mut PpeLevel, scales: &Scales, shift: f64) {
        let (operator, matrix) = (&self.operator, &mut self.matrix);
        let (size, reach) = (self.values.len(), bandwidth(operator));
        matrix.clear();
        differentiate(level, scales, &mut self.saved, |derivatives| {
            let nodes = indices(operator.cells.map(|cells| cells + 1));
            for node in nodes.filter(|&node| !operator.is_image(node)) {
                let Some((other, entries)) = derivatives.of(node) else { continue };
                let column = number(operator, (other, derivatives.field));
                (0..3).for_each(|k| matrix[[number(operator, (node, k)), column]] = entries[k]);
            }
        });
        for node in level.grid.indices() {
            for field in 0..3 {
                let (k, shift) =
                    (number(operator, (node, field)), if field == P { 0.0 } else { shift });
                let is_unknown = !operator.is_given(node, field) && !operator.is_image(node);
                matrix[[k, k]] += if is_unknown { shift } else { 1.0 };
            }
        }
        if let Some(held) = held(operator) {
            matrix[[held, held]] *= 2.0;
        }
        let pressure_unit = scales.speed + level.operator.viscosity * operator.per_spacing[0];
        for row in 0..size {
            let columns = row.saturating_sub(reach)..size.min(row + reach + 1);
            let size_of = |column| {
                matrix[[row, column]].abs() * if column % 3 == P { pressure_unit } else { 1.0 }
            };
            self.row_scales[row] = columns.clone().map(size_of).fold(0.0, f64::max).recip();
            columns.for_each(|column| matrix[[row, column]] *= self.row_scales[row]);
            self.response[row] = if row % 3 == P { self.row_scales[row] } else { 0.0 };
        }
        self.is_regular = matrix.factor().is_ok();
        if self.is_regular {
            matrix.solve(&mut self.response);
        }
    }

    /// Replaces a residual by the correction, and returns λ. A singular matrix gives NaN.
    pub(crate) fn solve(&mut self, fields: &mut Fields) -> f64 {
        let _span = tracing::trace_span!("coarsest").entered();
        let operator = &self.operator;
        let entries = || {
            indices([operator.pitch(), operator.cells[1] + 1, 3])
                .map(|[i, j, k]| (k, operator.place([i, j]), number(operator, ([i, j], k))))
        };
        entries()
            .for_each(|(k, place, row)| self.values[row] = fields[k][place] * self.row_scales[row]);
        if self.is_regular {
            self.matrix.solve(&mut self.values)
        } else {
            self.values.fill(f64::NAN)
        }
        let constant = held(operator).map_or(0.0, |held| self.values[held] / self.response[held]);
        entries().for_each(|(k, place, row)| {
            fields[k][place] = self.values[row] - constant * self.response[row]
        });
        operator.copy_to_images(fields);
        constant
    }
}

/// For the narrowest band, unknowns are numbered along the shorter direction first, and a periodic
/// direction is counted from both ends by turns.
fn number(operator: &Operator, (node, field): Entry) -> usize {
    let rank = |d: usize| match operator.is_periodic(d) {
        true => (2 * node[d]).min(2 * (operator.cells[d] - node[d]) + 1),
        false => node[d],
    };
    let fast = shorter_direction(operator);
    3 * (rank(1 - fast) * (operator.cells[fast] + 1) + rank(fast)) + field
}

fn shorter_direction(operator: &Operator) -> usize {
    usize::from(operator.cells[1] < operator.cells[0])
}

fn bandwidth(operator: &Operator) -> usize {
    let (fast, reach) =
        (shorter_direction(operator), |d| if operator.is_periodic(d) { 3 } else { 1 });
    3 * (reach(1 - fast) * (operator.cells[fast] + 1) + reach(fast)) + 2
}

fn held(operator: &Operator) -> Option<usize> {
    operator.is_closed().then(|| number(operator, (operator.cells.map(|cells| cells / 2), P)))
}
