//! One value of a case, read as what its key needs.

use std::array::from_fn;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use grid_core::{Landmarks, Point, Product, Variable, VectorField};

use super::Goal;
use crate::document::{Fault, Located, Node, Origin, Value, is_named};
use crate::formula::{self, Constants, Formula, VARIABLES};
use crate::solver_error::SolverError;
use crate::text;

const Z: usize = 2;
const TIME: usize = 3;
/// A name must fit in a file name even when each of its bytes takes three.
const MAX_NAME_BYTES: usize = 64;
/// Within these sizes, the products that a solver forms stay in the range of a double.
const SIZES: RangeInclusive<f64> = 1e-30..=1e30;

const NOT_IF_PLANE: &str = " in 2D: remove it, or give the domain a z";
const NOT_IF_STEADY: &str = " in a steady case: remove it, or give end_time in place of steady";

/// The value of each key that decides the flow and its histories. A checkpoint stores them.
pub(crate) type Identity = BTreeMap<String, String>;

/// A formula of the time alone.
pub(super) struct Timed(pub(super) Formula);

impl Timed {
    pub(super) fn at(&self, time: f64) -> f64 {
        self.0.at(&[0.0, 0.0, 0.0, time])
    }

    pub(super) fn varies(&self) -> bool {
        self.0.use_of(TIME).is_some()
    }
}

/// The values of the [`VARIABLES`].
fn variables<const D: usize>(position: Point<D>, time: f64) -> [f64; 4] {
    from_fn(|k| if k == TIME { time } else { position.get(k).copied().unwrap_or(0.0) })
}

/// Those of all these formulas.
pub(super) fn landmarks<const D: usize>(formulas: Vec<Formula>, goal: Goal) -> Landmarks<D> {
    let (end, all) = (if let Goal::Until(end) = goal { end } else { 0.0 }, formulas.clone());
    let spots = move |bounds: [[f64; 2]; D]| {
        let space = |k: usize| bounds.get(k).copied().unwrap_or_default();
        let ranges = from_fn(|k| if k == TIME { [0.0, end] } else { space(k) });
        let found = all.iter().flat_map(|formula| formula.spots(ranges));
        found.map(|spot| (from_fn(|d| spot[d]), spot[TIME])).collect()
    };
    let search = move |variable, position, time, values: &mut Vec<f64>| {
        let k = if let Variable::Coordinate(d) = variable { d } else { TIME };
        for formula in &formulas {
            formula.insert_landmarks(k, variables(position, time), values);
        }
    };
    Landmarks::new(search, end).with_spots(spots)
}

/// The components of a field as a sum of products, if each is one.
fn products<const D: usize>(formulas: &[Formula; D]) -> Option<Vec<Product<D>>> {
    let mut all: Vec<Product<D>> = Vec::new();
    for (m, formula) in formulas.iter().enumerate() {
        for [space, time] in formula.products()? {
            let component = move |value| from_fn(|k| if k == m { value } else { 0.0 });
            let (marks, factor) = (landmarks(vec![space.clone()], Goal::Steady), Timed(time));
            let shape = match space.constant() {
                Some(value) => VectorField::from(component(value)),
                None => VectorField::steady(move |x| component(space.at(&variables(x, 0.0)))),
            };
            all.push((shape.with_landmarks(marks), Box::new(move |time| factor.at(time))));
        }
    }
    Some(all)
}

/// What the items of one case share.
pub(super) struct Scope<'a> {
    path: &'a Path,
    constants: RefCell<Constants>,
    values: RefCell<Identity>,
    origins: RefCell<BTreeMap<String, Origin>>,
}

#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub(super) node: &'a Node,
    /// In full, such as `body[0].radius`.
    pub(super) key: String,
    pub(super) scope: &'a Scope<'a>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(path: &'a Path) -> Self {
        Self {
            path,
            constants: RefCell::default(),
            values: RefCell::default(),
            origins: RefCell::default(),
        }
    }

    /// That of the case file.
    pub(super) fn path(&self) -> &Path {
        self.path
    }

    /// The value and the place of each key that was read.
    pub(super) fn take_notes(&self) -> (Identity, BTreeMap<String, Origin>) {
        (self.values.take(), self.origins.take())
    }
}

impl<'a> Item<'a> {
    pub(super) fn root(node: &'a Node, scope: &'a Scope<'a>) -> Self {
        Self { node, key: String::new(), scope }
    }

    pub(super) fn part(&self, node: &'a Node, key: String) -> Self {
        self.scope.origins.borrow_mut().insert(key.clone(), node.origin.clone());
        Self { node, key, scope: self.scope }
    }

    /// Records its value in the case's [`Identity`].
    pub(super) fn note(&self, value: impl ToString) {
        self.scope.values.borrow_mut().insert(self.key.clone(), value.to_string());
    }

    pub(super) fn fail(&self, fault: impl Into<Fault>) -> Located {
        self.node.origin.locate(fault)
    }

    pub(super) fn refuse(&self, error: impl Into<SolverError>) -> Located {
        self.fail(Fault::refused(error))
    }

    pub(super) fn expected(&self, expected: impl ToString) -> Located {
        self.instead_of(self.node.kind(), expected)
    }

    pub(super) fn instead_of(&self, found: impl ToString, expected: impl ToString) -> Located {
        self.fail(Fault::Expected {
            key: self.key.clone(),
            found: found.to_string(),
            expected: expected.to_string(),
        })
    }

    pub(super) fn unsuited(&self, reason: &str) -> Located {
        self.fail(Fault::Unsuited { key: self.key.clone(), reason: reason.to_owned() })
    }

    pub(super) fn define_constants(&self) -> Result<(), Located> {
        let Value::Table(entries) = &self.node.value else {
            return Err(self.expected("a table of names and values"));
        };
        for entry in entries {
            if !formula::is_free_name(&entry.key) {
                return Err(entry.origin.locate(Fault::ConstantName(entry.key.clone())));
            }
            let value = self.part(&entry.node, format!("constants.{}", entry.key)).number()?;
            self.scope.constants.borrow_mut().insert(entry.key.clone(), value);
        }
        Ok(())
    }

    pub(super) fn flag(&self) -> Result<bool, Located> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            Value::Text(_) => self.word(&[("true", true), ("false", false)]),
            _ => Err(self.expected("true or false")),
        }
    }

    pub(super) fn text(&self) -> Result<&'a str, Located> {
        let text = self.node.text().ok_or_else(|| self.expected("text in quotes"))?;
        self.note(text);
        Ok(text)
    }

    pub(super) fn name(&self) -> Result<String, Located> {
        let name = self.text()?;
        if name.trim().is_empty() || name.len() > MAX_NAME_BYTES || name.contains(char::is_control)
        {
            return Err(self.unsuited(&format!(
                "cannot be a name: give one line of 1 to {MAX_NAME_BYTES} bytes"
            )));
        }
        Ok(name.to_owned())
    }

    pub(super) fn word<T: Clone>(&self, meanings: &[(&'static str, T)]) -> Result<T, Located> {
        let words = meanings.iter().map(|meaning| meaning.0);
        let written = self.text().map_err(|_| self.expected(text::listed(words.clone(), "or")))?;
        let (word, meaning) =
            meanings.iter().find(|meaning| is_named(written, meaning.0)).ok_or_else(|| {
                self.fail(Fault::UnknownWord {
                    key: self.key.clone(),
                    word: written.to_owned(),
                    hint: text::hint(written, words),
                })
            })?;
        self.note(word);
        Ok(meaning.clone())
    }

    pub(super) fn list(&self) -> Result<Vec<Self>, Located> {
        let Value::List(nodes) = &self.node.value else {
            return Err(self.expected("a list in square brackets"));
        };
        Ok(nodes
            .iter()
            .enumerate()
            .map(|(k, node)| self.part(node, format!("{}[{k}]", self.key)))
            .collect())
    }

    /// Reads a list of exactly `N`. `meaning` says what they are.
    pub(super) fn array<T, const N: usize>(
        &self,
        meaning: &str,
        read: impl FnMut(&Self) -> Result<T, Located>,
    ) -> Result<[T; N], Located> {
        let wrong = || self.expected(format!("a list of {N}, {meaning}"));
        let items = self.list().ok().filter(|items| items.len() == N).ok_or_else(wrong)?;
        items.iter().map(read).collect::<Result<Vec<_>, _>>()?.try_into().map_err(|_| wrong())
    }

    /// Reads one item for each direction.
    pub(super) fn vector<T, const D: usize>(
        &self,
        read: impl FnMut(&Self) -> Result<T, Located>,
    ) -> Result<[T; D], Located> {
        self.array(if D == 2 { "for x and y" } else { "for x, y and z" }, read)
    }

    pub(super) fn number(&self) -> Result<f64, Located> {
        let formula = self.formula()?;
        let reason = ": give a number, or a formula of the constants";
        (0..=TIME).try_for_each(|k| self.forbid(&formula, k, reason))?;
        Ok(formula.at(&[0.0; 4]))
    }

    /// A number that may depend on the time, unless the goal is steady.
    pub(super) fn timed(&self, goal: Goal) -> Result<Timed, Located> {
        let formula = self.formula()?;
        let reason = ": give a number, or a formula of the constants and t";
        (0..TIME).try_for_each(|k| self.forbid(&formula, k, reason))?;
        if goal == Goal::Steady {
            self.forbid(&formula, TIME, NOT_IF_STEADY)?;
        }
        Ok(Timed(formula))
    }

    /// The value at time zero of a number that may depend on the time.
    pub(super) fn start(&self) -> Result<f64, Located> {
        match self.timed(Goal::Until(0.0))?.at(0.0) {
            value if value.abs() <= *SIZES.end() => Ok(value),
            value => Err(self.instead_of(format!("{value:?} at t = 0"), "a finite number")),
        }
    }

    pub(super) fn positive(&self) -> Result<f64, Located> {
        match self.number()? {
            number if SIZES.contains(&number) => Ok(number),
            number => Err(self.instead_of(
                format!("{number:?}"),
                format!("a positive number, from {:e} to {:e}", SIZES.start(), SIZES.end()),
            )),
        }
    }

    pub(super) fn count(&self, range: RangeInclusive<usize>) -> Result<usize, Located> {
        let number = self.number()?;
        let whole = number.round();
        if (number - whole).abs() <= 1e-12 * whole
            && whole <= *range.end() as f64
            && range.contains(&(whole as usize))
        {
            return Ok(whole as usize);
        }
        Err(self.instead_of(
            format!("{number:?}").trim_end_matches(".0"),
            format!("a whole number from {} to {}", range.start(), range.end()),
        ))
    }

    /// A vector that may depend on the position, and on the time unless the goal is steady.
    pub(super) fn field<const D: usize>(&self, goal: Goal) -> Result<VectorField<D>, Located> {
        let formulas: [Formula; D] = self.vector(|item| {
            let formula = item.formula()?;
            if D == 2 {
                item.forbid(&formula, Z, NOT_IF_PLANE)?;
            }
            if goal == Goal::Steady {
                item.forbid(&formula, TIME, NOT_IF_STEADY)?;
            }
            Ok(formula)
        })?;
        let is_constant = formulas.iter().all(|formula| formula.constant().is_some());
        let is_steady = formulas.iter().all(|formula| formula.use_of(TIME).is_none());
        let landmarks = landmarks(formulas.to_vec(), goal);
        let products = products(&formulas);
        let at = move |position: Point<D>, time: f64| {
            let variables = variables(position, time);
            formulas.each_ref().map(|formula| formula.at(&variables))
        };
        Ok(match (is_constant, is_steady) {
            (true, _) => at([0.0; D], 0.0).into(),
            (false, true) => {
                VectorField::steady(move |position| at(position, 0.0)).with_landmarks(landmarks)
            }
            (false, false) => {
                let field = VectorField::unsteady(at).with_landmarks(landmarks);
                products.into_iter().fold(field, VectorField::with_products)
            }
        })
    }

    /// A formula of the position alone.
    pub(super) fn of_position<const D: usize>(&self) -> Result<Formula, Located> {
        let formula = self.formula()?;
        if D == 2 {
            self.forbid(&formula, Z, NOT_IF_PLANE)?;
        }
        self.forbid(&formula, TIME, ": move the shape by its `center` and `angle` instead")?;
        Ok(formula)
    }

    fn formula(&self) -> Result<Formula, Located> {
        let formula = match &self.node.value {
            Value::Number(number) => Formula::number(*number),
            Value::Text(text) => Formula::parse(text, &self.scope.constants.borrow())
                .map_err(|error| self.node.origin.within(text, error.span).locate(error.fault))?,
            _ => return Err(self.expected("a number, or a formula in quotes")),
        };
        if let Some(value) = formula.constant().filter(|value| !(value.abs() <= *SIZES.end())) {
            return Err(self.instead_of(
                format!("{value:?}"),
                format!("a finite number, of size {:e} at most", SIZES.end()),
            ));
        }
        self.note(formula.normal_form());
        Ok(formula)
    }

    fn forbid(
        &self,
        formula: &Formula,
        variable: usize,
        reason: &'static str,
    ) -> Result<(), Located> {
        let (Some(span), Value::Text(text)) = (formula.use_of(variable), &self.node.value) else {
            return Ok(());
        };
        let fault =
            Fault::Variable { key: self.key.clone(), variable: VARIABLES[variable], reason };
        Err(self.node.origin.within(text, span).locate(fault))
    }
}
