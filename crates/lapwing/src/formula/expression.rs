//! The tree of a formula, and its value. NaN passes through comparisons and choices too, so that
//! the solver sees it.

use grid_core::max_or_nan;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Atan2,
    Hypot,
    Modulo,
}

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Number(f64),
    Variable(usize),
    Call(Unary, Box<Self>),
    /// Worked from left to right. A long sum is thus no deeper than a short one.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    /// A condition, and the values if it holds and if not.
    Choice(Box<[Self; 3]>),
}

/// The values of its argument at which a function does something.
#[derive(Clone, Copy, Debug)]
pub(super) enum Levels {
    /// Nowhere: it is linear.
    None,
    /// It has a jump, a kink or a pole at zero.
    Zero,
    /// It changes most for arguments of order one, as `exp` and `tanh` do.
    NearZero,
    /// Its zeros and extrema lie a quarter turn apart.
    QuarterTurns,
    /// It jumps at each.
    Integers,
}

/// A function of one argument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unary {
    pub(super) value: fn(f64) -> f64,
    pub(super) levels: Levels,
    /// Whether it turns sums into products.
    pub(super) is_exponential: bool,
}

impl Unary {
    pub(super) const NEGATION: Self = Self::new(|x| -x, Levels::None);
    const EXP: Self = Self { is_exponential: true, ..Self::new(f64::exp, Levels::NearZero) };

    const fn new(value: fn(f64) -> f64, levels: Levels) -> Self {
        Self { value, levels, is_exponential: false }
    }
}

const fn one(value: fn(f64) -> f64, levels: Levels) -> Function {
    Function::One(Unary::new(value, levels))
}

/// How a function makes an expression of its arguments.
#[derive(Clone, Copy)]
pub(super) enum Function {
    One(Unary),
    Two(Operator),
    Many(Operator),
    If,
}

pub(super) const FUNCTIONS: [(&str, Function); 30] = [
    ("sin", one(f64::sin, Levels::QuarterTurns)),
    ("cos", one(f64::cos, Levels::QuarterTurns)),
    ("tan", one(f64::tan, Levels::QuarterTurns)),
    ("asin", one(f64::asin, Levels::NearZero)),
    ("acos", one(f64::acos, Levels::NearZero)),
    ("atan", one(f64::atan, Levels::NearZero)),
    ("sinh", one(f64::sinh, Levels::NearZero)),
    ("cosh", one(f64::cosh, Levels::NearZero)),
    ("tanh", one(f64::tanh, Levels::NearZero)),
    ("asinh", one(f64::asinh, Levels::NearZero)),
    ("acosh", one(f64::acosh, Levels::NearZero)),
    ("atanh", one(f64::atanh, Levels::NearZero)),
    ("exp", Function::One(Unary::EXP)),
    ("log", one(f64::ln, Levels::Zero)),
    ("ln", one(f64::ln, Levels::Zero)),
    ("log2", one(f64::log2, Levels::Zero)),
    ("log10", one(f64::log10, Levels::Zero)),
    ("sqrt", one(f64::sqrt, Levels::Zero)),
    ("cbrt", one(f64::cbrt, Levels::Zero)),
    ("abs", one(f64::abs, Levels::Zero)),
    ("sign", one(|x| if x == 0.0 { 0.0 } else { x.signum() }, Levels::Zero)),
    ("floor", one(f64::floor, Levels::Integers)),
    ("ceil", one(f64::ceil, Levels::Integers)),
    ("pow", Function::Two(Operator::Power)),
    ("atan2", Function::Two(Operator::Atan2)),
    ("mod", Function::Two(Operator::Modulo)),
    ("hypot", Function::Many(Operator::Hypot)),
    ("min", Function::Many(Operator::Min)),
    ("max", Function::Many(Operator::Max)),
    ("if", Function::If),
];

impl Operator {
    #[inline(always)]
    fn apply(self, a: f64, b: f64) -> f64 {
        let truth =
            |holds: bool| if a.is_nan() || b.is_nan() { f64::NAN } else { f64::from(holds) };
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power if b == 3.0 => a * a * a,
            Self::Power => a.powf(b) * truth(true),
            // The left side may guard the right, as in `x > 0 and log(x) < 1`.
            Self::Or if a.abs() > 0.0 => 1.0,
            Self::And if a == 0.0 => 0.0,
            Self::Or | Self::And => truth(b != 0.0),
            Self::Less => truth(a < b),
            Self::AtMost => truth(a <= b),
            Self::Greater => truth(a > b),
            Self::AtLeast => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::Unequal => truth(a != b),
            Self::Min => -max_or_nan(-a, -b),
            Self::Max => max_or_nan(a, b),
            Self::Atan2 => a.atan2(b),
            Self::Hypot => a.hypot(b),
            Self::Modulo => a.rem_euclid(b),
        }
    }
}

impl Expression {
    pub(super) fn number(&self) -> Option<f64> {
        if let Self::Number(value) = *self { Some(value) } else { None }
    }

    /// Whether it depends on each variable.
    pub(super) fn variables(&self) -> [bool; 4] {
        let with = |all: [bool; 4], part: &Self| {
            let own = part.variables();
            std::array::from_fn(|k| all[k] || own[k])
        };
        match self {
            Self::Number(_) => [false; 4],
            Self::Variable(k) => std::array::from_fn(|other| other == *k),
            Self::Call(_, argument) => argument.variables(),
            Self::Chain(first, rest) => {
                rest.iter().map(|link| &link.1).fold(first.variables(), with)
            }
            Self::Choice(parts) => parts.iter().fold([false; 4], with),
        }
    }

    pub(super) fn through(self, function: Unary) -> Self {
        self.number().map_or_else(
            || Self::Call(function, Box::new(self)),
            |x| Self::Number((function.value)(x)),
        )
    }

    pub(super) fn then(self, operator: Operator, right: Self) -> Self {
        match (self, right) {
            (Self::Number(a), Self::Number(b)) => Self::Number(operator.apply(a, b)),
            (Self::Chain(first, mut rest), right) => {
                rest.push((operator, right));
                Self::Chain(first, rest)
            }
            (left, right) => Self::Chain(Box::new(left), vec![(operator, right)]),
        }
    }

    pub(super) fn choice(parts: [Self; 3]) -> Self {
        let is_constant = parts.iter().all(|part| part.number().is_some());
        let choice = Self::Choice(Box::new(parts));
        if is_constant { Self::Number(choice.value(&[0.0; 4])) } else { choice }
    }

    /// Leaves are read in place, which saves most of the calls.
    #[inline(always)]
    pub(super) fn value(&self, variables: &[f64; 4]) -> f64 {
        match *self {
            Self::Number(value) => value,
            Self::Variable(k) => variables[k],
            _ => self.branch_value(variables),
        }
    }

    #[inline(always)]
    pub(super) fn chain_value(
        first: &Self,
        rest: &[(Operator, Self)],
        variables: &[f64; 4],
    ) -> f64 {
        let apply = |left, (operator, right): &(Operator, Self)| {
            operator.apply(left, right.value(variables))
        };
        rest.iter().fold(first.value(variables), apply)
    }

    fn branch_value(&self, variables: &[f64; 4]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(k) => variables[*k],
            Self::Call(function, argument) => (function.value)(argument.value(variables)),
            Self::Chain(first, rest) => Self::chain_value(first, rest, variables),
            Self::Choice(parts) => match parts[0].value(variables) {
                condition if condition.is_nan() => condition,
                0.0 => parts[2].value(variables),
                _ => parts[1].value(variables),
            },
        }
    }
}
