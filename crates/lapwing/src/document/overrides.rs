//! `--set KEY=VALUE`.

use std::sync::Arc;

use super::{Entry, Fault, Located, Node, Origin, Source, Value, is_named};
use crate::text::hint;

const NAME: &str = "--set";
/// No key of a case has more parts.
const MAX_PARTS: usize = 8;
/// Setting one of these keys takes the other's place.
const ALTERNATIVES: [(&str, [&str; 2]); 2] =
    [("domain", ["cells", "spacing"]), ("solve", ["steady", "end_time"])];

impl Node {
    /// A copy with one key changed or added. A value that is not TOML is taken for a word or a formula.
    pub(crate) fn with(&self, key: &str, text: &str) -> Result<Self, Located> {
        let assignment = format!("{key}={text}");
        let source = Arc::new(Source { name: NAME.to_owned(), text: assignment.clone() });
        let all = Origin::new(&source, 0..assignment.len());
        let mut path: Vec<_> =
            key.split(['.', '[', ']']).map(str::trim).filter(|part| !part.is_empty()).collect();
        if !(1..=MAX_PARTS).contains(&path.len()) {
            return Err(all.locate(Fault::Override));
        }
        let origin = Origin::new(&source, key.len() + 1..assignment.len());
        let value = match toml::de::DeValue::parse(text.trim()) {
            Ok(value) => Self::new(&value, &source, assignment.len() - text.trim_start().len()),
            Err(error) if text.trim().starts_with(['[', '{', '"', '\'']) => {
                let hint = super::syntax_hint(&origin, error.message());
                return Err(
                    origin.locate(Fault::Syntax { reason: error.message().to_owned(), hint })
                );
            }
            Err(_) => Self { value: Value::Text(text.trim().to_owned()), origin },
        };
        let origin = Origin::new(&source, 0..key.len());
        let constants: Vec<_> =
            self.child("constants").map_or(Vec::new(), |table| table.keys().collect());
        match path[..] {
            [name] if constants.contains(&name) => path.insert(0, "constants"),
            // Nothing could use a new constant, so it would be a slip that goes unnoticed.
            [table, name] if is_named(table, "constants") && !constants.contains(&name) => {
                let hint = if constants.is_empty() {
                    "the case has no constants".to_owned()
                } else {
                    hint(name, constants)
                };
                return Err(origin.locate(Fault::NothingToSet { key: key.to_owned(), hint }));
            }
            _ => {}
        }
        let mut changed = self.clone();
        changed
            .put("", &path, value, &origin)
            .map_err(|hint| origin.locate(Fault::NothingToSet { key: key.to_owned(), hint }))?;
        Ok(changed)
    }

    /// Fails with a hint.
    fn put(
        &mut self,
        table: &str,
        path: &[&str],
        value: Self,
        origin: &Origin,
    ) -> Result<(), String> {
        let Some((&part, rest)) = path.split_first() else {
            *self = value;
            return Ok(());
        };
        match &mut self.value {
            Value::Table(entries) => {
                let replaces =
                    |entry: &Entry, [a, b]: [&str; 2]| is_named(part, a) && is_named(&entry.key, b);
                for (_, [a, b]) in ALTERNATIVES.into_iter().filter(|pair| is_named(table, pair.0)) {
                    entries.retain(|entry| !replaces(entry, [a, b]) && !replaces(entry, [b, a]));
                }
                let exact = entries.iter().position(|entry| entry.key == part);
                let place = exact
                    .or_else(|| entries.iter().position(|entry| is_named(&entry.key, part)))
                    .unwrap_or_else(|| {
                        let node = Self { value: Value::Table(Vec::new()), origin: origin.clone() };
                        entries.push(Entry { key: part.to_owned(), origin: origin.clone(), node });
                        entries.len() - 1
                    });
                entries[place].node.put(part, rest, value, origin)
            }
            Value::List(items) => {
                let named = (0..items.len()).find(|&k| items[k].name(table, k) == part);
                match (named.or(part.parse().ok()).filter(|&k| k < items.len()), &mut items[..]) {
                    (Some(k), items) => items[k].put(table, rest, value, origin),
                    (None, [only]) if rest.is_empty() && part.parse::<usize>().is_err() => {
                        only.put(table, path, value, origin)
                    }
                    (None, items) => Err(format!(
                        "`{table}` is a list of {}, so follow it by a name, or a number from 0",
                        items.len()
                    )),
                }
            }
            Value::Text(_) if !rest.is_empty() || part.parse::<usize>().is_err() => {
                self.value = Value::Table(Vec::new());
                self.put(table, path, value, origin)
            }
            _ => Err(format!("`{table}` is {}, and has no parts", self.kind())),
        }
    }

    fn child(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| is_named(&entry.key, key)).map(|entry| &entry.node)
    }

    fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries().iter().map(|entry| entry.key.as_str())
    }

    fn entries(&self) -> &[Entry] {
        if let Value::Table(entries) = &self.value { entries } else { &[] }
    }

    /// Its own name, or one such as `body1`.
    fn name(&self, list: &str, index: usize) -> String {
        let own = self.child("name").and_then(Self::text);
        own.map_or_else(|| format!("{list}{}", index + 1), str::to_owned)
    }
}
