//! Whether a field has jumps, kinks or narrow peaks within the cells of a grid.

use std::array::from_fn;

use super::cells::Cells;
use super::events::Event;
use super::quadrature::GAUSS;
use crate::landmarks::{Variable, thinned};
use crate::vector::{axpy, distance, norm};
use crate::{Axis, Point, VectorField, indices};

/// A rule of the same degree as [`GAUSS`], which samples the nodes too.
const LOBATTO: [(f64, f64); 4] = [
    (0.0, 1.0 / 12.0),
    (0.27639320225002106, 5.0 / 12.0),
    (0.7236067977499789, 5.0 / 12.0),
    (1.0, 1.0 / 12.0),
];
/// A cell is rough if its two means differ by this fraction of the field's mean size. A sine wave
/// needs fewer than three cells to a period for that.
const ROUGH: f64 = 1e-4;
/// It must also exceed so many times the noise in the values.
const NOISE: f64 = 10.0;
/// A peak is narrow if the means over two cells beside it stay lower by this fraction of the highest.
const NARROW: f64 = 0.2;
/// Lines are laid through so many landmarks of each other direction, and at as many even steps.
const LINES: usize = 4;
/// Unsteady data are judged at so many of their landmarks in time.
const TIMES: usize = 6;
/// This much of the cell that is laid across a periodic boundary lies before it. In the middle the
/// two rules would agree on a jump.
const BEFORE_SEAM: f64 = 0.37;

#[derive(Clone, Copy, Debug)]
pub(super) struct Roughness<const D: usize> {
    pub(super) is_rough: bool,
    /// Whether it has another value on an edge than just inside, as `if(y > 0, 1, 0)` has.
    pub(super) jumps_at_end: bool,
    pub(super) narrow: Option<Point<D>>,
    /// On a side: for each direction, whether a cell within its [`Cells::corner_reach`] of each end is rough.
    pub(super) rough_ends: [[bool; 2]; D],
    /// The greatest size that was seen.
    pub(super) height: f64,
}

/// The sizes of a field in one cell of a line.
#[derive(Clone, Copy, Default)]
struct Cell {
    mean: f64,
    /// The greatest, and its coordinate.
    peak: (f64, f64),
    /// The difference between the means by the two rules.
    defect: f64,
    /// The change over a step that is next to nothing.
    noise: f64,
}

/// The sizes of a field along one line.
struct Line<const D: usize> {
    direction: usize,
    through: Point<D>,
    /// Each that is in use and finite.
    cells: Vec<Option<Cell>>,
    end_jump: f64,
    /// The defect of a cell across its periodic boundary.
    seam_defect: f64,
}

impl<const D: usize> Roughness<D> {
    pub(super) fn of(
        cells: &Cells<D>,
        field: &VectorField<D>,
        events: &[Event<D>],
        are_used: &dyn Fn([usize; D]) -> bool,
    ) -> Self {
        let mut found = Self {
            is_rough: false,
            jumps_at_end: false,
            narrow: None,
            rough_ends: [[false; 2]; D],
            height: 0.0,
        };
        let mut times = times(cells, field);
        for event in events {
            times.extend((!times.contains(&event.time)).then_some(event.time));
        }
        for time in times {
            for d in cells.directions() {
                let lay = |through| Line::new(cells, field, are_used, (d, through, time));
                let now = events.iter().filter(|event| event.time == time);
                let aimed =
                    now.filter(|_| cells.directions().count() > 1).map(|event| event.coordinates);
                let all = crossings(cells, field, d, time).into_iter().chain(aimed);
                let lines: Vec<_> = all.map(lay).collect();
                found.include(cells, &lines);
            }
        }
        found
    }

    fn include(&mut self, cells: &Cells<D>, lines: &[Line<D>]) {
        let most = |size: fn(&Line<D>) -> f64| lines.iter().map(size).fold(0.0, f64::max);
        // A force whose terms cancel is all rounding, which no quadrature would settle.
        let tolerance =
            ROUGH * most(Line::mean) + NOISE * most(|line| line.greatest(|cell| cell.noise));
        self.jumps_at_end |= cells.side.is_some() && most(|line| line.end_jump) > tolerance;
        let height = most(Line::height);
        self.height = self.height.max(height);
        if most(|line| line.greatest(|cell| cell.defect).max(line.seam_defect)) > tolerance {
            self.is_rough = true;
            for line in lines {
                let is_rough =
                    |cell: &Option<Cell>| cell.is_some_and(|cell| cell.defect > tolerance);
                let [low, high] = &mut self.rough_ends[line.direction];
                *low |= line.cells.iter().take(cells.corner_reach).any(is_rough);
                *high |= line.cells.iter().rev().take(cells.corner_reach).any(is_rough);
            }
            // A line that grazes a round jet sees a narrow peak too, so all high ones must agree.
            let high = lines.iter().filter(|line| line.height() >= (1.0 - NARROW) * height);
            let peaks: Option<Vec<_>> = high.map(Line::narrow_peak).collect();
            let first = peaks.and_then(|peaks| peaks.first().copied());
            self.narrow = self.narrow.or(first.map(|at| cells.grid.position(at)));
        }
    }
}

/// Those at which a field is judged. Its size does not count, so a short time shows `sin(t)` at work.
fn times<const D: usize>(cells: &Cells<D>, field: &VectorField<D>) -> Vec<f64> {
    let (landmarks, middle) = (field.landmarks(), cells.grid.position(cells.middle()));
    let end = landmarks.end_time();
    match field {
        _ if field.is_constant() => Vec::new(),
        _ if field.is_steady() => vec![0.0],
        _ if end == 0.0 => vec![0.0, 1e-9],
        _ => {
            let marked = landmarks.within(Variable::Time, middle, 0.0, [0.0, end]);
            let between = marked.array_windows().map(|[a, b]| a.midpoint(*b)).collect();
            thinned(between, TIMES).into_iter().chain([0.0, 0.618 * end, end]).collect()
        }
    }
}

/// A point on each of the lines along direction `d` that are judged.
fn crossings<const D: usize>(
    cells: &Cells<D>,
    field: &VectorField<D>,
    d: usize,
    time: f64,
) -> Vec<Point<D>> {
    let (landmarks, middle) = (cells.landmarks(field), cells.middle());
    let coordinates: [Vec<f64>; D] = from_fn(|a| {
        let axis = &cells.grid.axes()[a];
        if a == d || cells.directions().all(|other| other != a) {
            return vec![middle[a]];
        }
        let (marked, steps) = if landmarks.covers_space() {
            let range = [axis.low(), axis.high()];
            let marked = landmarks.within(Variable::Coordinate(a), middle, time, range);
            let between = marked.array_windows().map(|[a, b]| a.midpoint(*b)).collect();
            (thinned(if marked.len() > 1 { between } else { marked }, LINES), LINES)
        } else {
            (Vec::new(), 2 * LINES)
        };
        let even =
            (0..steps).map(|k| axis.low() + axis.length() * (k as f64 + 0.43) / steps as f64);
        even.chain(marked).collect()
    });
    let counts = coordinates.each_ref().map(Vec::len);
    indices(counts).map(|index| from_fn(|a| coordinates[a][index[a]])).collect()
}

/// Data that differ at the two ends of a periodic axis have a jump or a kink there.
fn seam_defect<const D: usize>(axis: &Axis, value: impl Fn(f64) -> Point<D>) -> f64 {
    let at = |place: f64| {
        let offset = (place - BEFORE_SEAM) * axis.min_spacing();
        value(offset + if offset < 0.0 { axis.high() } else { axis.low() })
    };
    let gauss = [(0.0, BEFORE_SEAM), (BEFORE_SEAM, 1.0 - BEFORE_SEAM)].into_iter().flat_map(
        |(from, width)| GAUSS.map(|(place, weight)| (from + place * width, weight * width)),
    );
    let terms = gauss.chain(LOBATTO.map(|(place, weight)| (place, -weight)));
    norm(terms.fold([0.0; D], |sum, (place, weight)| axpy(sum, weight, at(place))))
}

impl<const D: usize> Line<D> {
    fn new(
        cells: &Cells<D>,
        field: &VectorField<D>,
        are_used: &dyn Fn([usize; D]) -> bool,
        line @ (d, through, time): (usize, Point<D>, f64),
    ) -> Self {
        let (axes, [low, high]) = (cells.grid.axes(), cells.inner_range(d));
        let exactly = |x| {
            field.at(cells.grid.position(from_fn(|a| if a == d { x } else { through[a] })), time)
        };
        let inside = |x: f64| exactly(x.clamp(low, high));
        let mut cuts = axes[d].nodes().to_vec();
        cells.split(&cells.landmarks(field), line, &mut cuts);
        let is_used = |k: usize| {
            are_used(from_fn(|a| if a == d { k } else { axes[a].nearest_node(through[a]) }))
        };
        let cell = |(k, &[a, b]): (usize, &[f64; 2])| {
            if !(is_used(k) && is_used(k + 1)) {
                return None;
            }
            let own = &cuts[cuts.partition_point(|&x| x < a)..cuts.partition_point(|&x| x <= b)];
            let (mut cell, mut defect) = (Cell::default(), [0.0; D]);
            for (&[from, to], (place, weight)) in
                own.array_windows().flat_map(|piece| GAUSS.map(|term| (piece, term)))
            {
                let (x, weight) = (from + place * (to - from), weight * (to - from) / (b - a));
                let value = inside(x);
                (cell.mean, defect) =
                    (cell.mean + weight * norm(value), axpy(defect, weight, value));
                // A piece as short as rounding, between two landmarks of one jump, holds no peak.
                if norm(value) > cell.peak.0 && weight > 1e-10 {
                    cell.peak = (norm(value), x);
                }
            }
            for (place, weight) in LOBATTO {
                defect = axpy(defect, -weight, inside(a * (1.0 - place) + b * place));
            }
            let [here, beside] = [0.4137, 0.4137 + 1e-10].map(|place| inside(a + place * (b - a)));
            Some(Cell { defect: norm(defect), noise: distance(here, beside), ..cell })
                .filter(|cell| cell.defect.is_finite())
        };
        let ends = [axes[d].low(), axes[d].high()].map(|x| distance(exactly(x), inside(x)));
        let has_seam = cells.periodic[d] && is_used(0) && is_used(axes[d].cells());
        Self {
            seam_defect: if has_seam { seam_defect(&axes[d], inside) } else { 0.0 },
            direction: d,
            through,
            cells: axes[d].nodes().array_windows().enumerate().map(cell).collect(),
            end_jump: ends[0].max(ends[1]),
        }
    }

    fn greatest(&self, size: fn(&Cell) -> f64) -> f64 {
        self.cells.iter().flatten().map(size).fold(0.0, f64::max)
    }

    fn height(&self) -> f64 {
        self.greatest(|cell| cell.peak.0)
    }

    fn mean(&self) -> f64 {
        self.cells.iter().flatten().map(|cell| cell.mean).sum::<f64>() / self.cells.len() as f64
    }

    /// The coordinates of one, if it has any.
    fn narrow_peak(&self) -> Option<Point<D>> {
        let margin = NARROW * self.height();
        let mean = |k: usize| Some(self.cells.get(k).copied()??.mean);
        let peak = |(k, cell): (usize, &Option<Cell>)| {
            let (size, x) = cell.as_ref()?.peak;
            let pairs =
                (k.saturating_sub(2)..=k + 1).filter_map(|j| Some(mean(j)?.midpoint(mean(j + 1)?)));
            (size > pairs.reduce(f64::max)? + margin).then_some(x)
        };
        let x = self.cells.iter().enumerate().find_map(peak)?;
        Some(from_fn(|a| if a == self.direction { x } else { self.through[a] }))
    }
}
