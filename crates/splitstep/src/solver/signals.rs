//! The data that change in time, watched so that no step passes over what they do.
//!
//! The flow itself tells the step control only of what a step has sampled. Here the data
//! are looked at between the steps: at their landmarks, and at a thousand times through the run.

use std::array::from_fn;

use grid_core::vector::{axpy, distance, norm};
use grid_core::{Integrated, Landmarks, Point, Quantity, Variable, VectorField, thinned};

use crate::bodies::Law;
use crate::physics::sample_field;
use crate::scheme::{Discretisation, Setup};

/// Fractions of a span at which it is sampled. They are uneven, so that no period hides between them.
const FRACTIONS: [f64; 5] = [0.146, 0.382, 0.528, 0.691, 0.854];
/// A run is also sampled at so many even times.
const SAMPLES_OF_RUN: f64 = 1024.0;
/// Data are judged against what they do within so many steps, before and after.
const SURROUNDINGS: f64 = 32.0;
/// Steps aim to keep Δt² |∂²g/∂t²| below the range of g times this over N².
const CURVATURE: f64 = 16.0;
/// A change by less than this fraction of the data is their rounding.
const NOISE: f64 = 1e-9;
/// A jump is crossed by a step so many times shorter than the way to the next, or to an end of the run.
const PLACING: f64 = 500.0;
/// The fraction of that step which crosses a jump that cannot be put in the middle of one.
const UNCENTRED: f64 = 0.01;
/// The fractions of a run below which no step is halved: at all, and for being near one of its ends.
const SHORTEST: [f64; 2] = [1e-12, 1e-9];
/// A jump or a kink is remembered for so many steps.
const MEMORY: f64 = 12.0;
/// A fixed step misses data that come and go, by half their range, within so many steps.
const BRIEF_STEPS: f64 = 3.0;
/// Fields are watched at so many scattered points, and where they change most at so many times.
const WATCHED: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Motion,
    Boundary,
    Force,
}

/// One vector that changes in time: a field at a point, or a part of a motion.
struct Signal<const D: usize> {
    /// Its place in the list of names, which it shares with those of the same data.
    data: usize,
    source: Source,
    field: VectorField<D>,
    position: Point<D>,
    /// Where its landmarks are sought. The mean at a node has those of a feature anywhere in its cell.
    anchors: Vec<Point<D>>,
    /// No range counts as wider than this, so that a long path hides no small jerk.
    widest: f64,
}

pub(crate) struct Signals<const D: usize> {
    names: Vec<String>,
    /// Those of the motions, and then those of the fields.
    signals: Vec<Signal<D>>,
    motions: usize,
    /// The latest time that the run is known to reach.
    horizon: f64,
    /// A speed that the data drive at some time until then.
    pub(crate) coming_speed: f64,
    /// The range of time that was last searched, and its landmarks.
    landmarks: ([f64; 2], Vec<f64>),
}

impl<const D: usize> Signals<D> {
    pub(crate) fn new(setup: &Setup<D>, spatial: &Discretisation<D>) -> Self {
        let axes = setup.grid.blocks()[0].grid().axes();
        let length = axes.iter().map(|axis| axis.length()).fold(f64::INFINITY, f64::min);
        let (mut names, mut motions) = (Vec::new(), Vec::new());
        for (name, motion) in &setup.motions {
            let Law::Prescribed(path) = &motion.0 else { continue };
            for (field, widest) in path.as_fields().into_iter().zip([0.25 * length, 1.0]) {
                motions.push(Signal {
                    data: names.len(),
                    source: Source::Motion,
                    field,
                    position: [0.0; D],
                    anchors: vec![[0.0; D]],
                    widest,
                });
                names.push(format!("the motion of {name:?}"));
            }
        }
        let landmarks = ([0.0; 2], Vec::new());
        let mut signals = Self {
            names,
            motions: motions.len(),
            signals: motions,
            horizon: 0.0,
            coming_speed: 0.0,
            landmarks,
        };
        signals.watch_fields(spatial, 0.0);
        signals
    }

    /// Looks through the data until a time that the run will reach. A force counts as acting for
    /// `short_time`. Collective.
    pub(crate) fn look_ahead(&mut self, spatial: &Discretisation<D>, end: f64, short_time: f64) {
        if end > self.horizon && end.is_finite() {
            self.horizon = end;
            self.watch_fields(spatial, short_time);
        }
    }

    /// Chooses the points at which the boundary velocities and the force are watched.
    fn watch_fields(&mut self, spatial: &Discretisation<D>, short_time: f64) {
        let (space, horizon) = (&spatial.space, self.horizon);
        self.names.truncate(self.motions);
        self.signals.truncate(self.motions);
        self.landmarks.0 = [0.0; 2];
        let times = |field: &VectorField<D>, position: Point<D>| {
            let marked = field.landmarks().within(Variable::Time, position, 0.0, [0.0, horizon]);
            let between = marked.array_windows().map(|[a, b]| a.midpoint(*b)).collect();
            let even = [0.382, 0.854].map(|fraction| fraction * horizon);
            thinned(between, WATCHED).into_iter().chain(even).filter(|&time| time > 0.0)
        };
        let mut watch = |name: String, source, given: &Integrated<D>, places: Vec<Point<D>>| {
            let (data, first) = (self.names.len(), self.signals.len());
            let field = given.pointwise.as_ref().unwrap_or(&given.field);
            let events = given.events.iter().map(|event| match given.pointwise {
                Some(_) => (event.position, event.position),
                None => (event.node, event.position),
            });
            for (position, anchor) in places.into_iter().map(|x| (x, x)).chain(events) {
                match self.signals[first..].iter_mut().find(|known| known.position == position) {
                    Some(known) if known.anchors.contains(&anchor) => {}
                    Some(known) => known.anchors.push(anchor),
                    None => {
                        let (field, anchors) = (field.clone(), vec![anchor]);
                        let widest = f64::INFINITY;
                        self.signals.push(Signal {
                            data,
                            source,
                            field,
                            position,
                            anchors,
                            widest,
                        });
                    }
                }
            }
            self.names.push(name);
        };
        for face in spatial.boundary.faces.iter().filter(|face| !face.data.field().is_steady()) {
            let in_use = face.points.iter().filter(|point| point.status.has_value());
            let (field, all) =
                (face.data.field(), Vec::from_iter(in_use.map(|point| point.position)));
            let mut places: Vec<_> = scattered(all.len()).map(|k| all[k]).collect();
            let start: Vec<_> = all.iter().map(|&x| field.at(x, 0.0)).collect();
            for time in all.get(all.len() / 2).into_iter().flat_map(|&x| times(field, x)) {
                let changes =
                    all.iter().zip(&start).map(|(&x, &g)| (x, distance(field.at(x, time), g)));
                let (position, change) =
                    changes.fold(([0.0; D], 0.0), |a, b| if b.1 > a.1 { b } else { a });
                places.extend((change > 0.0).then_some(position));
                self.coming_speed = self.coming_speed.max(change.min(f64::MAX));
            }
            self.coming_speed = self.coming_speed.max(greatest_event(&face.data.given));
            watch(face.data.name(), Source::Boundary, &face.data.given, places);
        }
        let (field, grid) = (spatial.forcing.field(), &space.grid);
        if !field.is_steady() {
            let in_use = |k: usize| (k..grid.slots()).find(|&slot| grid.status()[slot].has_value());
            let mut places: Vec<_> =
                scattered(grid.slots()).filter_map(|k| grid.position(in_use(k)?)).collect();
            for time in places.first().copied().into_iter().flat_map(|x| times(field, x)) {
                let (raw, mut values) = (field.clone(), from_fn(|_| space.zeros()));
                let change =
                    VectorField::steady(move |x| axpy(raw.at(x, time), -1.0, raw.at(x, 0.0)));
                if let Ok((slot, size)) =
                    sample_field(space, &change, Quantity::Force, time, &mut values)
                {
                    places.extend(grid.position(slot).filter(|_| size > 0.0));
                    self.coming_speed = self.coming_speed.max(size * short_time);
                }
            }
            let given = &spatial.forcing.given;
            self.coming_speed = self.coming_speed.max(greatest_event(given) * short_time);
            watch(Quantity::Force.to_string(), Source::Force, given, places);
        }
    }

    /// The longest step from `time` that follows the data, up to the `planned` one. It is halved until
    /// they are nearly straight from half a step before it to half a step after, where their rates are
    /// sampled. A jump never is, so it is crossed by a step of `least` size, or less in a short pulse.
    pub(crate) fn limit(
        &mut self,
        time: f64,
        [least, planned]: [f64; 2],
        end: f64,
        cells: f64,
    ) -> f64 {
        let mut size = planned;
        loop {
            self.find_landmarks(time, size);
            let landmarks = &self.landmarks.1;
            let span = [time - 0.5 * size, time + 1.5 * size];
            // Over two steps a parabola strays from its chord by Δt² |∂²g/∂t²|/2.
            let tolerance = 0.5 * CURVATURE / (cells * cells);
            let is_crowded = landmarks.len() >= Landmarks::<D>::MOST;
            if !is_crowded && self.stray(span, end, tolerance, Shape::Straight).is_none() {
                break;
            }
            let (reach, last) = (PLACING * size, end.max(self.horizon));
            let is_near_end = (time < reach || last > 0.0 && time + reach > last)
                && size > SHORTEST[1] * last.max(least);
            let is_in_pulse =
                || self.stray([time - reach, time + reach], end, 0.1, Shape::Monotone).is_some();
            if size <= self.shortest_step(time, end)
                || size <= least && !is_near_end && !is_in_pulse()
            {
                break;
            }
            size *= 0.5;
        }
        size
    }

    /// A step of about the `planned` size that has the next jump of a field in its middle, or lets the
    /// following step have it there. The trapezoidal rule then gives the jump its exact impulse.
    pub(crate) fn centred(
        &mut self,
        time: f64,
        [least, planned]: [f64; 2],
        end: f64,
        cells: f64,
    ) -> f64 {
        self.find_landmarks(time, planned);
        let jumps = |&&at: &&f64| {
            let short = [-1e-3, 1e-3].map(|way| at + way * planned);
            let is_field = |signal: &Signal<D>| signal.source != Source::Motion;
            self.stray_of(is_field, short, end, 0.3, Shape::Straight).is_some()
        };
        let marked = self.landmarks.1.iter().skip_while(|&&at| at < time);
        let near = marked.take_while(|&&at| at < time + 1.5 * planned).take(32).find(jumps);
        let Some(way) = near.map(|at| at - time) else { return planned };
        let size = match way > 0.6 * planned || end > 0.0 && time + 2.0 * way > end {
            true => (way - 0.3 * planned).max(0.5 * way).min(planned),
            false => 2.0 * way,
        };
        // A jump on which a step must end or begin cannot be centred, and gets a very short one.
        let shortest = UNCENTRED * self.limit(time, [least; 2], end, cells);
        size.max(shortest.max(self.shortest_step(time, end)).min(planned))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Below this, rounding blurs the times of steps.
    pub(crate) fn shortest_step(&self, time: f64, end: f64) -> f64 {
        (SHORTEST[0] * time.max(end).max(self.horizon)).max(f64::MIN_POSITIVE)
    }

    /// Whether the velocity of a boundary jumps in the next step of this size, or in the last few.
    pub(crate) fn is_abrupt(&mut self, time: f64, size: f64, end: f64) -> bool {
        self.find_landmarks(time, size);
        let span @ [from, to] = [time - MEMORY * size, time + 1.5 * size];
        let strays = |source, span, tolerance| {
            self.stray_of(|signal| signal.source == source, span, end, tolerance, Shape::Straight)
                .is_some()
        };
        // Smooth data grow straight in a short span. In any, a jump strays by half its range, and the
        // kink of a path by 1/66.
        let breaks = |&at: &f64| {
            let short = [-1e-3, 1e-3].map(|way| at + way * size);
            strays(Source::Boundary, short, 0.3) || strays(Source::Motion, short, 0.005)
        };
        let marked =
            self.landmarks.1.iter().skip_while(|&&at| at < from).take_while(|&&at| at < to);
        // A closure has no landmarks, so there the whole span must tell.
        let is_closure = |signal: &Signal<D>| {
            signal.source == Source::Boundary && signal.field.landmarks().end_time() == 0.0
        };
        marked.take(32).any(breaks)
            || self.stray_of(is_closure, span, end, 0.3, Shape::Straight).is_some()
    }

    /// The name of data that come and go too quickly for a step of this size from `time`.
    pub(crate) fn missed(&mut self, time: f64, size: f64, end: f64) -> Option<&str> {
        self.find_landmarks(time, size);
        let span = [time, time + BRIEF_STEPS * size];
        let fading = || if time == 0.0 { self.fading(size) } else { None };
        Some(&self.names[self.stray(span, end, 0.5, Shape::Monotone).or_else(fading)?])
    }

    /// The first field that is there at the start, and mostly gone after one step: the end of a pulse.
    fn fading(&self, size: f64) -> Option<usize> {
        let mut fields = self.signals[self.motions..].chunk_by(|a, b| a.data == b.data);
        let found = fields.find(|signals| {
            let most =
                |time| signals.iter().map(|signal| norm(signal.at(time))).fold(0.0, f64::max);
            let later = most(size).max(most(BRIEF_STEPS * size));
            later < 0.25 * most(0.0)
                && !signals.iter().any(|signal| signal.is_noise(size, size, most(0.0)))
        });
        found.map(|signals| signals[0].data)
    }

    /// The first data that stray from a shape within a span, by more than a fraction of their range.
    fn stray(&self, span: [f64; 2], end: f64, tolerance: f64, shape: Shape) -> Option<usize> {
        self.stray_of(|_| true, span, end, tolerance, shape)
    }

    /// The same, among the signals that count.
    fn stray_of(
        &self,
        counts: impl Fn(&Signal<D>) -> bool,
        [from, to]: [f64; 2],
        end: f64,
        tolerance: f64,
        shape: Shape,
    ) -> Option<usize> {
        let (end, landmarks) = (end.max(self.horizon), &self.landmarks.1);
        // Data need not hold before the start, nor after the end.
        let clipped = |[a, b]: [f64; 2]| [a.max(0.0), b.min(if end > 0.0 { end } else { to })];
        let (span @ [a, b], reach) = (clipped([from, to]), 0.5 * SURROUNDINGS * (to - from));
        let even = (end / SAMPLES_OF_RUN).log2().floor().exp2();
        let evens =
            (1..).map(|k| even * ((a / even).floor() + f64::from(k))).take_while(|&t| t < b);
        let times = inside(span, landmarks).chain(evens.take(2 * SAMPLES_OF_RUN as usize));
        let around = clipped([from - reach, to + reach]);
        self.signals
            .chunk_by(|a, b| a.data == b.data)
            .filter(|signals| counts(&signals[0]))
            .find_map(|signals| {
                let (mut stray, mut range, mut size) = (0.0_f64, 0.0_f64, 0.0_f64);
                let mut worst = (&signals[0], a);
                for signal in signals {
                    let ends = span.map(|time| signal.at(time));
                    (range, size) =
                        (range.max(distance(ends[0], ends[1])), size.max(norm(ends[0])));
                    for time in times.clone() {
                        let value = signal.at(time);
                        let gap = shape.distance(value, ends, (time - a) / (b - a));
                        if gap > stray {
                            (stray, worst) = (gap, (signal, time));
                        }
                        range = range.max(distance(value, ends[0]));
                    }
                }
                let is_beyond =
                    |range: f64| stray > tolerance * range.min(signals[0].widest) + NOISE * size;
                let wider = || {
                    let times = inside(around, landmarks).chain(around);
                    let times = times.clone().step_by(times.count().div_ceil(32));
                    let of = |signal: &Signal<D>| {
                        let here = signal.at(a);
                        times
                            .clone()
                            .map(|time| distance(signal.at(time), here))
                            .fold(0.0, f64::max)
                    };
                    signals.iter().map(of).fold(range, f64::max)
                };
                (is_beyond(range) && is_beyond(wider()) && !worst.0.is_noise(worst.1, b - a, stray))
                    .then_some(signals[0].data)
            })
    }

    /// Finds those in a range that holds the surroundings of a step. The range depends on the step alone, so a
    /// resumed run finds the same.
    fn find_landmarks(&mut self, time: f64, size: f64) {
        let length = (2.0 * SURROUNDINGS * size).log2().ceil().exp2();
        let range = [-1.0, 2.0].map(|k| (length * ((time / length).floor() + k)).max(0.0));
        if range != self.landmarks.0 {
            let mut all = Vec::new();
            for signal in &self.signals {
                let landmarks = signal.field.landmarks();
                let found = |&anchor| landmarks.within(Variable::Time, anchor, 0.0, range);
                all.extend(signal.anchors.iter().flat_map(found));
            }
            all.sort_by(f64::total_cmp);
            all.dedup();
            self.landmarks = (range, all);
        }
    }
}

impl<const D: usize> Signal<D> {
    /// Whether it changes by about `size` again and again in a tiny part of a span, as a force does
    /// whose terms cancel to rounding. No step would follow that. A pulse changes only twice.
    fn is_noise(&self, time: f64, span: f64, size: f64) -> bool {
        let step = (1e-7 * span).max(4.0 * time * f64::EPSILON);
        let at = |k: u32| self.at(time - step * f64::from(k));
        (0..64).filter(|&k| distance(at(k), at(k + 1)) > 0.2 * size).nth(5).is_some()
    }

    /// What is not finite counts as no change here: the step that samples it reports it.
    fn at(&self, time: f64) -> Point<D> {
        self.field.at(self.position, time).map(|x| if x.is_finite() { x } else { f64::NAN })
    }
}

/// What data are expected to be between the ends of a span.
#[derive(Clone, Copy)]
enum Shape {
    Straight,
    Monotone,
}

impl Shape {
    /// How far a value is from it, at a fraction of the span.
    fn distance<const D: usize>(
        self,
        value: Point<D>,
        [a, b]: [Point<D>; 2],
        fraction: f64,
    ) -> f64 {
        let expected = from_fn(|m| match self {
            Self::Straight => a[m] + fraction * (b[m] - a[m]),
            Self::Monotone => value[m].max(a[m].min(b[m])).min(a[m].max(b[m])),
        });
        distance(value, expected)
    }
}

/// The landmarks inside a span, the times midway between them, and some more.
fn inside([from, to]: [f64; 2], landmarks: &[f64]) -> impl Iterator<Item = f64> + Clone {
    let [first, last] = [from, to].map(|end| landmarks.partition_point(|&time| time < end));
    let marked = &landmarks[first..last.max(first)];
    let between = marked.array_windows().map(|[a, b]| a.midpoint(*b));
    FRACTIONS
        .map(|fraction| from + fraction * (to - from))
        .into_iter()
        .chain(marked.iter().copied())
        .chain(between)
}

/// The greatest size of some data at the nodes of their events.
fn greatest_event<const D: usize>(given: &Integrated<D>) -> f64 {
    let sizes = given.events.iter().map(|event| norm(given.field.at(event.node, event.time)));
    sizes.fold(0.0, f64::max).min(f64::MAX)
}

/// A few places in a list of this length.
fn scattered(len: usize) -> impl Iterator<Item = usize> {
    FRACTIONS
        .into_iter()
        .map(move |fraction| (fraction * len as f64) as usize)
        .filter(move |&k| k < len)
}
