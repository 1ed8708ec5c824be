//! A formula as a sum of products, each of a formula of position and one of time.

use super::expression::{Expression, Levels, Operator};
use super::value::Formula;

/// Each product costs memory at every node, so a longer sum is left whole.
const MOST: usize = 4;
const ONE: Expression = Expression::Number(1.0);
const ZERO: Expression = Expression::Number(0.0);

/// The factor in space, and that in time.
type Product = [Expression; 2];

impl Formula {
    /// The factors in space and in time of each term, if it is such a sum.
    pub(crate) fn products(&self) -> Option<Vec<[Self; 2]>> {
        let part = |expression: Expression| {
            let used = expression.variables();
            let uses = std::array::from_fn(|k| self.use_of(k).filter(|_| used[k]));
            Self { expression, uses, normal_form: String::new() }
        };
        Some(products(&self.expression)?.into_iter().map(|factors| factors.map(part)).collect())
    }
}

fn products(expression: &Expression) -> Option<Vec<Product>> {
    match (expression, expression.variables()) {
        (_, [.., false]) => Some(vec![[expression.clone(), ONE]]),
        (_, [false, false, false, _]) => Some(vec![[ONE, expression.clone()]]),
        (Expression::Call(function, argument), _) if matches!(function.levels, Levels::None) => {
            let through = |[space, time]: Product| [space.through(*function), time];
            Some(products(argument)?.into_iter().map(through).collect())
        }
        (Expression::Call(function, argument), _) if function.is_exponential => {
            let mut sums = [ZERO, ZERO];
            for [space, time] in products(argument)? {
                let k = if time.number().is_some() { 0 } else { space.number().map(|_| 1)? };
                sums[k] = sums[k].clone().then(Operator::Add, space.then(Operator::Multiply, time));
            }
            Some(vec![sums.map(|sum| sum.through(*function))])
        }
        (Expression::Chain(first, rest), _) => {
            // The longest start that has variables of one kind alone is a single factor.
            let mut links = rest.iter().peekable();
            let mut start = (**first).clone();
            while let Some((operator, right)) = links.next_if(|link| are_alike(&start, &link.1)) {
                start = start.then(*operator, right.clone());
            }
            links.try_fold(products(&start)?, |left, (operator, right)| {
                combined(left, *operator, products(right)?).filter(|terms| terms.len() <= MOST)
            })
        }
        (Expression::Choice(parts), _) => choice(parts).filter(|terms| terms.len() <= MOST),
        _ => None,
    }
}

/// Whether both are free of the time, or both of the position.
fn are_alike(a: &Expression, b: &Expression) -> bool {
    let [a, b] = [a, b].map(Expression::variables);
    !(a[3] || b[3]) || (0..3).all(|k| !(a[k] || b[k]))
}

fn combined(left: Vec<Product>, operator: Operator, right: Vec<Product>) -> Option<Vec<Product>> {
    let pair = |a: &Product, b: &Product| [0, 1].map(|k| a[k].clone().then(operator, b[k].clone()));
    let negated = |[space, time]: Product| [ZERO.then(operator, space), time];
    match (operator, &left[..], &right[..]) {
        (Operator::Add, ..) => Some([left, right].concat()),
        (Operator::Subtract, ..) => {
            Some(left.into_iter().chain(right.into_iter().map(negated)).collect())
        }
        (Operator::Multiply, ..) | (Operator::Divide, _, [_]) | (Operator::And, [_], [_]) => {
            Some(left.iter().flat_map(|a| right.iter().map(move |b| pair(a, b))).collect())
        }
        _ => None,
    }
}

/// Each factor keeps its part of the condition, which may guard it against being undefined.
fn choice([condition, yes, no]: &[Expression; 3]) -> Option<Vec<Product>> {
    let [gates] = <[Product; 1]>::try_from(products(condition)?).ok()?;
    let gated = |term: Product| {
        [0, 1].map(|k| Expression::choice([gates[k].clone(), term[k].clone(), ZERO]))
    };
    let mut terms: Vec<_> = products(yes)?.into_iter().map(gated).collect();
    if no.number() != Some(0.0) {
        let k = (0..2).find(|&k| gates[1 - k].number() == Some(1.0))?;
        for mut term in products(no)? {
            term[k] = Expression::choice([gates[k].clone(), ZERO, term[k].clone()]);
            terms.push(term);
        }
    }
    Some(terms)
}
