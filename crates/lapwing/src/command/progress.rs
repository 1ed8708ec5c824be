//! How far a run has come, and how long it has to go.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use lapwing::{Progress, Simulation, brief};

use super::console::{self, Console};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(100);
/// Plain lines come ever more seldom, up to this, so that a long log stays short.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

pub(super) struct ProgressMeter {
    console: Console,
    bar: Option<ProgressBar>,
    end_time: Option<f64>,
    steady_tolerance: f64,
    start: Instant,
    due: Instant,
    /// The time at which this run began, and its greatest residual.
    first_time: f64,
    worst: f64,
}

impl ProgressMeter {
    pub(super) fn new(console: Console, simulation: &Simulation) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {percent:>3} %  {wide_msg}").ok();
        let bar = style
            .filter(|_| console == Console::Terminal)
            .map(|style| ProgressBar::new(BAR_STEPS).with_style(style));
        let start = Instant::now();
        let (overview, first_time) = (simulation.overview(), simulation.time());
        let (end_time, steady_tolerance) = (overview.end_time, overview.steady_tolerance);
        Self { console, bar, end_time, steady_tolerance, start, due: start, first_time, worst: 0.0 }
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        self.worst = self.worst.max(progress.residual);
        let now = Instant::now();
        if now < self.due || self.console.is_quiet() {
            return;
        }
        let (elapsed, residual) = (now - self.start, progress.residual);
        // A steady iteration gains about as many digits in each step.
        let (place, first_fraction, fraction) = match (self.end_time, progress.time) {
            (Some(end), Some(time)) => {
                let place = format!("time {time:.4e} of {}, step {}", brief(end), progress.step);
                (place, self.first_time / end, time / end)
            }
            _ => (
                format!("step {}, residual {residual:.1e}", progress.step),
                0.0,
                (self.worst / residual).ln() / (self.worst / self.steady_tolerance).ln(),
            ),
        };
        let left = Duration::try_from_secs_f64(
            elapsed.as_secs_f64() * (1.0 - fraction) / (fraction - first_fraction),
        );
        let left = left.ok().filter(|left| elapsed >= REDRAW && left.as_secs() < 1 << 32);
        let left = left.map(|left| format!(", {:#} left", HumanDuration(left))).unwrap_or_default();
        let text = format!("{place}{left}");
        if let Some(bar) = &self.bar {
            bar.set_position((fraction * BAR_STEPS as f64) as u64);
            bar.set_message(text);
            self.due = now + REDRAW;
        } else {
            console::remark(text);
            self.due = now + (elapsed / 4).clamp(Duration::from_secs(2), LONGEST_SILENCE);
        }
    }

    /// Prints above the bar.
    pub(super) fn interject(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for ProgressMeter {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
