//! The jumps, kinks and peaks of a formula along one variable, found from its parts.
//!
//! `exp(-((t - 20)/0.01)^2)` is zero at nearly any sample, but its argument has a plain maximum, and
//! `t > 8` switches where `t - 8` changes sign. So each part that can make a sharp feature marks the
//! extrema of its argument and where that crosses certain levels, innermost first.

use std::f64::consts::FRAC_PI_2;

use grid_core::Landmarks;

use super::expression::{Expression, Levels, Operator};
use super::value::Formula;

const MOST: usize = Landmarks::<2>::MOST;
/// Steps of a search, enough to reach rounding.
const SEARCH_STEPS: u32 = 64;

impl Levels {
    fn between(self, low: f64, high: f64) -> Vec<f64> {
        let multiples = |step: f64| {
            let first = (low / step).ceil();
            let all = (0..MOST).map(|k| step * (first + k as f64));
            all.take_while(|&level| level <= high).collect()
        };
        let listed: &[f64] = match self {
            Self::None => &[],
            Self::Zero => &[0.0],
            Self::NearZero => &[-16.0, -4.0, -1.0, 0.0, 1.0, 4.0, 16.0],
            Self::QuarterTurns => return multiples(FRAC_PI_2),
            Self::Integers => return multiples(1.0),
        };
        listed.iter().copied().filter(|level| (low..=high).contains(level)).collect()
    }
}

impl Formula {
    /// Adds to rising `values` of a variable the landmarks between them, with the others fixed.
    pub(crate) fn insert_landmarks(
        &self,
        variable: usize,
        others: [f64; 4],
        values: &mut Vec<f64>,
    ) {
        if self.use_of(variable).is_some() {
            Search { variable, others, most: values.len() + MOST, values }.visit(&self.expression);
        }
    }
}

struct Search<'a> {
    variable: usize,
    others: [f64; 4],
    values: &'a mut Vec<f64>,
    /// No more are sought once there are so many.
    most: usize,
}

impl Search<'_> {
    /// Marks the landmarks of a part, and tells whether it depends on the variable.
    fn visit(&mut self, expression: &Expression) -> bool {
        match expression {
            Expression::Number(_) => false,
            Expression::Variable(k) => *k == self.variable,
            Expression::Call(function, argument) => {
                let varies = self.visit(argument);
                if varies && !matches!(function.levels, Levels::None) {
                    self.mark(&|at| argument.value(at), function.levels);
                }
                varies
            }
            Expression::Chain(first, rest) => {
                let mut varies = self.visit(first);
                for (k, (operator, right)) in rest.iter().enumerate() {
                    let sides = [varies, self.visit(right)];
                    let left = |at: &[f64; 4]| Expression::chain_value(first, &rest[..k], at);
                    self.mark_operation(*operator, &left, right, sides);
                    varies |= sides[1];
                }
                varies
            }
            Expression::Choice(parts) => {
                parts.each_ref().map(|part| self.visit(part)).contains(&true)
            }
        }
    }

    fn mark_operation(
        &mut self,
        operator: Operator,
        left: &dyn Fn(&[f64; 4]) -> f64,
        right: &Expression,
        [left_varies, right_varies]: [bool; 2],
    ) {
        use Operator::*;
        match operator {
            _ if !(left_varies || right_varies) => {}
            Add | Subtract | Multiply | And | Or => {}
            Less | AtMost | Greater | AtLeast | Equal | Unequal | Min | Max => {
                self.mark(&|at| left(at) - right.value(at), Levels::Zero);
            }
            Modulo => self.mark(&|at| left(at) / right.value(at), Levels::Integers),
            Divide if right_varies => self.mark(&|at| right.value(at), Levels::Zero),
            Divide => {}
            Power if right_varies => self.mark(&|at| right.value(at), Levels::NearZero),
            Power if matches!(right.number(), Some(2.0 | 3.0)) => {}
            Power | Atan2 | Hypot => self.mark(left, Levels::Zero),
        }
    }

    /// Marks the extrema of an argument, and then both sides of each crossing of a level.
    fn mark(&mut self, argument: &dyn Fn(&[f64; 4]) -> f64, levels: Levels) {
        let (variable, others) = (self.variable, self.others);
        let f =
            |x: f64| argument(&std::array::from_fn(|k| if k == variable { x } else { others[k] }));
        self.add(|[a, b], found| {
            let step = 1e-6 * (b - a);
            let (rise, fall) = (f(a + step) - f(a), f(b - step) - f(b));
            if rise != 0.0 && rise.signum() == fall.signum() && fall != 0.0 {
                found.push(extremum(|x| rise.signum() * f(x), [a, b]));
            }
        });
        self.add(|[a, b], found| {
            let ends = [f(a), f(b)];
            for level in levels.between(ends[0].min(ends[1]), ends[0].max(ends[1])) {
                let side = |x: f64| f(x).partial_cmp(&level);
                if ends[0] != ends[1] {
                    let start = ends[0].partial_cmp(&level);
                    found.extend(switch(|x| side(x) == start, [a, b]));
                }
            }
        });
    }

    /// Adds what `find` finds in each interval between the values, from the first on.
    fn add(&mut self, find: impl Fn([f64; 2], &mut Vec<f64>)) {
        let mut found = Vec::new();
        for &interval in self.values.array_windows() {
            if self.values.len() + found.len() < self.most {
                find(interval, &mut found);
            }
        }
        if !found.is_empty() {
            self.values.append(&mut found);
            self.values.sort_by(f64::total_cmp);
            self.values.dedup();
        }
    }
}

/// The last value at which something holds, and the first at which it does not.
fn switch(holds: impl Fn(f64) -> bool, range: [f64; 2]) -> [f64; 2] {
    (0..SEARCH_STEPS).fold(range, |[a, b], _| match a.midpoint(b) {
        middle if holds(middle) => [middle, b],
        middle => [a, middle],
    })
}

/// The place of a maximum, by ternary search.
fn extremum(f: impl Fn(f64) -> f64, range: [f64; 2]) -> f64 {
    let [a, b] = (0..SEARCH_STEPS).fold(range, |[a, b], _| {
        let [early, late] = [0.45, 0.55].map(|fraction| a + fraction * (b - a));
        if f(early) < f(late) { [early, b] } else { [a, late] }
    });
    a.midpoint(b)
}
