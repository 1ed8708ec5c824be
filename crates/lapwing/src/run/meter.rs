//! How far a run has come, and how long it has to go.

use std::time::{Duration, Instant};

use grid_core::Progress;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use crate::case::{Goal, Solve};
use crate::console::{self, Console, brief};

const BAR_STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(100);
/// Plain lines come ever more seldom, up to this, so that a long log stays short.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

pub(super) struct Meter {
    console: Console,
    bar: Option<ProgressBar>,
    solve: Solve,
    start: Instant,
    due: Instant,
    /// The time at which this run began, and its greatest residual.
    first_time: f64,
    worst: f64,
}

impl Meter {
    pub(super) fn new(console: Console, solve: &Solve, first_time: f64) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {percent:>3} %  {wide_msg}").ok();
        let bar = style
            .filter(|_| console == Console::Terminal)
            .map(|style| ProgressBar::new(BAR_STEPS).with_style(style));
        let start = Instant::now();
        Self { console, bar, solve: *solve, start, due: start, first_time, worst: 0.0 }
    }

    pub(super) fn show(&mut self, progress: &Progress) {
        self.worst = self.worst.max(progress.residual);
        let now = Instant::now();
        if now < self.due || self.console == Console::Quiet {
            return;
        }
        let (elapsed, residual) = (now - self.start, progress.residual);
        // A steady iteration gains about as many digits in each step.
        let (place, first_fraction, fraction) = match (self.solve.goal, progress.time) {
            (Goal::Until(end), Some(time)) => {
                (format!("time {time:.4e} of {}", brief(end)), self.first_time / end, time / end)
            }
            _ => (
                format!("step {}", progress.step),
                0.0,
                (self.worst / residual).ln() / (self.worst / self.solve.steady_tolerance()).ln(),
            ),
        };
        let left = Duration::try_from_secs_f64(
            elapsed.as_secs_f64() * (1.0 - fraction) / (fraction - first_fraction),
        );
        let left = left.ok().filter(|left| elapsed >= REDRAW && left.as_secs() < 1 << 32);
        let left = left.map(|left| format!(", {:#} left", HumanDuration(left))).unwrap_or_default();
        let text = format!("{place}, residual {residual:.1e}{left}");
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

    pub(super) fn finish(self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
