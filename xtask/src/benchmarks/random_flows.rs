//! How often the bars of `lapwing converge` hold the exact values of random manufactured flows.
//!
//! A flow is two plane waves of velocity and one of pressure in the box [−1, 1]², each with its own
//! oscillation in time. The force that makes it a solution, and the force on an ellipse in it, have
//! closed forms.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use rayon::prelude::*;
use validate::{Bound, Check};

use crate::command::{self, Convergence};
use crate::study::{Cell, Depth, Findings, StudyError, Table};

const COVERAGE: f64 = 0.95;
const PROBES: usize = 4;

#[derive(Clone, Copy, Debug)]
struct Kind {
    is_steady: bool,
    order: u64,
    has_body: bool,
}

/// A sin(k·x + φ) cos(ωt + θ).
struct Wave {
    amplitude: f64,
    k: [f64; 2],
    phase: f64,
    frequency: f64,
    delay: f64,
}

/// A case, and the exact value of each quantity by its name.
struct Manufactured {
    case: String,
    exact: Vec<(String, f64)>,
}

pub(super) fn run(depth: Depth) -> Result<Findings, StudyError> {
    let kinds = [true, false].into_iter().flat_map(|is_steady| {
        [(2, false), (2, true), (4, false), (4, true)].map(|(order, has_body)| Kind {
            is_steady,
            order,
            has_body,
        })
    });
    let flows: u64 = depth.pick(2, 20);
    let mut table = Table::new(
        format!(
            "Exact values inside the bar: velocities, pressures and forces of {flows} flows of each kind"
        ),
        ["Kind of run", "Share inside", "Of", "Median error over bar"],
    );
    let mut all = Vec::new();
    for (number, kind) in (0..).zip(kinds) {
        let seeds = (0..flows).into_par_iter().map(|flow| 1000 * number + flow);
        let ratios =
            seeds.map(|seed| errors_over_bars(kind, seed).map_err(|error| error.to_string()));
        let ratios = ratios.collect::<Result<Vec<_>, _>>()?.concat();
        all.extend(&ratios);
        // Two flows are too few to judge one kind by.
        table.push(row(&kind.name(), ratios, depth.pick(false, true)));
    }
    table.push(row("All", all, true));
    Ok(Findings::of([table]))
}

fn row(name: &str, mut ratios: Vec<f64>, is_judged: bool) -> [Cell; 4] {
    ratios.sort_by(f64::total_cmp);
    let share = ratios.iter().filter(|&&ratio| ratio <= 1.0).count() as f64 / ratios.len() as f64;
    let share = match is_judged {
        true => Check::own(format!("share inside: {name}"), share, Bound::AtLeast(COVERAGE)).into(),
        false => Cell::text(format!("{share:.3}")),
    };
    [
        Cell::text(name),
        share,
        Cell::text(ratios.len()),
        Cell::text(format!("{:.2}", ratios[ratios.len() / 2])),
    ]
}

fn errors_over_bars(kind: Kind, seed: u64) -> Result<Vec<f64>, StudyError> {
    let Manufactured { case, exact } = Manufactured::new(kind, &mut Rng::with_seed(seed));
    let folder = command::solve_case(&format!("random{seed}"), "flow", &case, &["converge"], &[])?;
    let found = Convergence::read(&folder)?;
    let ratio = |(name, exact): &(String, f64)| {
        found.quantity(name).map(|found| (found.value - exact).abs() / found.error_bar)
    };
    exact.iter().map(ratio).collect()
}

impl Kind {
    fn name(self) -> String {
        let goal = if self.is_steady { "Steady" } else { "March" };
        format!(
            "{goal}, order {}, {}",
            self.order,
            if self.has_body { "around a body" } else { "in a box" }
        )
    }
}

fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

impl Wave {
    fn new(kind: Kind, rng: &mut Rng) -> Self {
        let (size, angle) = (uniform(rng, 1.0, 3.5), uniform(rng, 0.0, TAU));
        Self {
            amplitude: uniform(rng, 0.2, 0.6),
            k: [size * angle.cos(), size * angle.sin()],
            phase: uniform(rng, 0.0, TAU),
            frequency: if kind.is_steady { 0.0 } else { uniform(rng, 1.0, 5.0) },
            delay: uniform(rng, -1.0, 1.0),
        }
    }

    fn wavenumber(&self) -> f64 {
        self.k[0].hypot(self.k[1])
    }

    /// As a wave of velocity it points across k, and so has no divergence.
    fn velocity(&self) -> [f64; 2] {
        [-self.k[1], self.k[0]].map(|k| self.amplitude * k / self.wavenumber())
    }

    /// The formula of a function of k·x + φ times one of ωt + θ.
    fn formula(&self, [of_space, of_time]: [&str; 2]) -> String {
        let Self { k: [a, b], phase, frequency, delay, .. } = self;
        let time = if *frequency == 0.0 { String::new() } else { format!("{frequency}*t") };
        format!("{of_space}({a}*x{b:+}*y{phase:+})*{of_time}({time}{delay:+})")
    }

    fn value(&self, [x, y]: [f64; 2], time: f64) -> f64 {
        (self.k[0] * x + self.k[1] * y + self.phase).sin()
            * (self.frequency * time + self.delay).cos()
    }

    /// The integral of cos(k·x) cos(ωt + θ) over an ellipse about the origin: its area times 2J₁(κ)/κ.
    fn over_ellipse(&self, [a, b]: [f64; 2], time: f64) -> f64 {
        let square = (a * self.k[0]).powi(2) + (b * self.k[1]).powi(2);
        let series =
            (1..16).rev().fold(1.0, |sum, j| 1.0 - square / f64::from(4 * j * (j + 1)) * sum);
        PI * a * b * series * (self.frequency * time + self.delay).cos()
    }
}

impl Manufactured {
    fn new(kind: Kind, rng: &mut Rng) -> Self {
        let viscosity = 10.0_f64.powf(uniform(rng, -1.7, -0.5));
        let end = if kind.is_steady { 0.0 } else { uniform(rng, 0.15, 0.4) };
        let waves = [Wave::new(kind, rng), Wave::new(kind, rng)];
        // It is odd about the origin, so its mean is zero, as that of the reported pressure is.
        let pressure = Wave { phase: 0.0, ..Wave::new(kind, rng) };
        let radii = [uniform(rng, 0.2, 0.35), uniform(rng, 0.2, 0.35)];
        let cells = if kind.has_body { rng.u64(22..=30) } else { rng.u64(14..=24) };
        let points =
            std::iter::repeat_with(|| [uniform(rng, -0.95, 0.95), uniform(rng, -0.95, 0.95)]);
        let probes: Vec<_> = points.filter(|[x, y]| x.hypot(*y) > 0.4).take(PROBES).collect();

        let term = |factor: f64, formula: String| format!("{factor:+}*{formula}");
        let velocity = [0, 1].map(|m| {
            waves
                .each_ref()
                .map(|wave| term(wave.velocity()[m], wave.formula(["sin", "cos"])))
                .concat()
        });
        let force = [0, 1].map(|m| {
            let of_wave = |[wave, other]: [&Wave; 2]| {
                let (size, carrier) = (wave.velocity()[m], other.velocity());
                let crossing = carrier[0] * wave.k[0] + carrier[1] * wave.k[1];
                term(-size * wave.frequency, wave.formula(["sin", "sin"]))
                    + &term(
                        size * viscosity * wave.wavenumber().powi(2),
                        wave.formula(["sin", "cos"]),
                    )
                    + &term(
                        size * crossing,
                        wave.formula(["cos", "cos"]) + "*" + &other.formula(["sin", "cos"]),
                    )
            };
            term(pressure.amplitude * pressure.k[m], pressure.formula(["cos", "cos"]))
                + &of_wave([&waves[0], &waves[1]])
                + &of_wave([&waves[1], &waves[0]])
        });
        let mut lines = vec![
            format!("fluid = {{ viscosity = {viscosity}, force = {force:?} }}"),
            format!("domain = {{ x = [-1, 1], y = [-1, 1], cells = {cells} }}"),
            format!("output = {{ plots = false, probes = {probes:?} }}"),
            format!("solve.order = {}", kind.order),
            match kind.is_steady {
                true => "solve.steady = true".to_owned(),
                false => format!("solve.end_time = {end}\ninitial.velocity = {velocity:?}"),
            },
        ];
        lines.extend(
            ["left", "right", "bottom", "top"]
                .map(|side| format!("boundary.{side}.velocity = {velocity:?}")),
        );

        let mut exact = Vec::new();
        for (number, &probe) in (1..).zip(&probes) {
            let component = |m: usize| {
                waves.iter().map(|wave| wave.velocity()[m] * wave.value(probe, end)).sum()
            };
            let values =
                [component(0), component(1), pressure.amplitude * pressure.value(probe, end)];
            exact.extend(
                ["u", "v", "p"].map(|name| format!("{name}_{number}")).into_iter().zip(values),
            );
        }
        if kind.has_body {
            lines.push(format!(
                "body = [{{ name = 'b', shape = 'ellipse', center = [0, 0], radii = {radii:?}, velocity = {velocity:?} }}]"
            ));
            // The stress on its surface sums to the integral of νΔu − ∇p over its inside.
            let load = |m: usize| {
                let viscous = |wave: &Wave| {
                    wave.wavenumber().powi(2)
                        * wave.velocity()[m]
                        * wave.phase.sin()
                        * wave.over_ellipse(radii, end)
                };
                -viscosity * waves.iter().map(viscous).sum::<f64>()
                    - pressure.amplitude * pressure.k[m] * pressure.over_ellipse(radii, end)
            };
            exact.extend([("fx_b".to_owned(), load(0)), ("fy_b".to_owned(), load(1))]);
        }
        Self { case: lines.join("\n"), exact }
    }
}
