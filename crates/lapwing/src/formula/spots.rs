//! The features of a formula that are narrow in several variables at once.
//!
//! `max(0, 1 - ((y - 0.4)/0.01)^2 - ((t - 0.7)/0.1)^2)` is zero along nearly every line, but its argument
//! has a plain maximum. So each argument that can make a sharp feature is searched for its extrema over
//! all its variables, and each product for the place where all its factors are at work.

use super::expression::{Expression, Levels, Operator};
use super::value::Formula;

/// Steps of a golden section over two, three and four variables. Their costs multiply.
const STEPS: [u32; 3] = [56, 36, 24];
const GOLDEN: f64 = 0.618_033_988_749_894_9;
/// No more are sought once there are so many.
const MOST: usize = 16;

type Values = [f64; 4];

impl Formula {
    /// Values of the variables, each within its range, at which it may have such a feature.
    pub(crate) fn spots(&self, ranges: [[f64; 2]; 4]) -> Vec<Values> {
        let mut search = Search { ranges, found: Vec::new() };
        search.visit(&self.expression);
        search.found
    }
}

struct Search {
    ranges: [[f64; 2]; 4],
    found: Vec<Values>,
}

impl Search {
    fn visit(&mut self, expression: &Expression) {
        use Operator::*;
        match expression {
            Expression::Number(_) | Expression::Variable(_) => {}
            Expression::Call(function, argument) => {
                self.visit(argument);
                if !matches!(function.levels, Levels::None | Levels::QuarterTurns) {
                    self.mark_extrema(argument.variables(), &|at| argument.value(at));
                }
            }
            Expression::Chain(first, rest) => {
                self.visit(first);
                let mut variables = first.variables();
                for (k, (operator, right)) in rest.iter().enumerate() {
                    self.visit(right);
                    let (left_variables, own) = (variables, right.variables());
                    variables = std::array::from_fn(|k| variables[k] || own[k]);
                    let left = |at: &Values| Expression::chain_value(first, &rest[..k], at);
                    match operator {
                        Less | AtMost | Greater | AtLeast | Min | Max => {
                            self.mark_extrema(variables, &|at| left(at) - right.value(at));
                        }
                        Divide => self.mark_extrema(own, &|at| right.value(at)),
                        Power if matches!(right.number(), Some(2.0 | 3.0)) => {}
                        Power if right.number().is_some() => {
                            self.mark_extrema(left_variables, &left)
                        }
                        Power => self.mark_extrema(own, &|at| right.value(at)),
                        Multiply | And => {
                            let middle = self.middle();
                            let factors =
                                [chain_gap(first, &rest[..k], &middle), gap(right, &middle)];
                            if factors.iter().all(|gap| gap.is_finite()) {
                                self.mark(variables, &|at| chain_gap(first, &rest[..=k], at));
                            }
                        }
                        _ => {}
                    }
                }
            }
            Expression::Choice(parts) => parts.iter().for_each(|part| self.visit(part)),
        }
    }

    fn middle(&self) -> Values {
        self.ranges.map(|[low, high]| low.midpoint(high))
    }

    fn mark_extrema(&mut self, variables: [bool; 4], f: &dyn Fn(&Values) -> f64) {
        self.mark(variables, f);
        self.mark(variables, &|at| -f(at));
    }

    /// Marks a minimum. Along a single variable the landmarks have it already.
    fn mark(&mut self, variables: [bool; 4], f: &dyn Fn(&Values) -> f64) {
        let is_free = |&k: &usize| variables[k] && self.ranges[k][0] < self.ranges[k][1];
        let free: Vec<_> = (0..4).filter(is_free).collect();
        if free.len() > 1 && self.found.len() < MOST {
            let (_, spot) = self.minimum(f, &free, self.middle(), STEPS[free.len() - 2]);
            if !self.found.contains(&spot) {
                self.found.push(spot);
            }
        }
    }

    /// By a golden section within a golden section. Unlike a descent, that follows a narrow, slanting
    /// or creased valley to its end.
    fn minimum(
        &self,
        f: &dyn Fn(&Values) -> f64,
        free: &[usize],
        at: Values,
        steps: u32,
    ) -> (f64, Values) {
        let Some((&k, inner)) = free.split_first() else { return (f(&at).min(f64::INFINITY), at) };
        let best = |x: f64| {
            self.minimum(f, inner, std::array::from_fn(|j| if j == k { x } else { at[j] }), steps)
        };
        let [mut a, mut b] = self.ranges[k];
        let (mut early, mut late) = (best(b - GOLDEN * (b - a)), best(a + GOLDEN * (b - a)));
        for _ in 0..steps {
            if early.0 < late.0 {
                b = late.1[k];
                (early, late) = (best(b - GOLDEN * (b - a)), early);
            } else {
                a = early.1[k];
                (early, late) = (late, best(a + GOLDEN * (b - a)));
            }
        }
        if early.0 < late.0 { early } else { late }
    }
}

/// Falls toward the place where a factor is at work. It is −∞ if that is everywhere, or not known.
fn gap(expression: &Expression, at: &Values) -> f64 {
    match expression {
        Expression::Call(function, argument) if function.is_exponential => -argument.value(at),
        Expression::Chain(first, rest) => chain_gap(first, rest, at),
        Expression::Choice(parts) => gap(&parts[0], at),
        _ => f64::NEG_INFINITY,
    }
}

fn chain_gap(first: &Expression, rest: &[(Operator, Expression)], at: &Values) -> f64 {
    use Operator::*;
    let Some(((operator, right), before)) = rest.split_last() else { return gap(first, at) };
    let excess = || Expression::chain_value(first, before, at) - right.value(at);
    match operator {
        Multiply | And => chain_gap(first, before, at).max(gap(right, at)),
        Divide | Power => chain_gap(first, before, at),
        Max if right.number().is_some() => -excess(),
        Less | AtMost | Max => excess(),
        Greater | AtLeast => -excess(),
        _ => f64::NEG_INFINITY,
    }
}
