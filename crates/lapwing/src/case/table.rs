//! A table of a case, whose keys are all known.

use super::item::Item;
use super::keys::{self, Keys};
use crate::document::{Entry, Fault, Located, Origin, Value, is_named};
use crate::text;

pub(crate) struct Table<'a> {
    item: Item<'a>,
    entries: &'a [Entry],
}

/// Which of two keys was given.
pub(super) enum Either<'a> {
    First(Item<'a>),
    Second(Item<'a>),
}

impl<'a> Item<'a> {
    /// Refuses any other key at once, so that a slip is not reported as a missing key.
    pub(super) fn table(&self, known: Keys) -> Result<Table<'a>, Located> {
        let Value::Table(entries) = &self.node.value else {
            return Err(self
                .expected(format!("a table with {}", text::listed(known.iter().copied(), "or"))));
        };
        let table = Table { item: self.clone(), entries };
        for (k, Entry { key, origin, .. }) in entries.iter().enumerate() {
            if !known.iter().any(|name| is_named(key, name)) {
                let hint = match keys::home(key, known) {
                    Some(home) => format!("move it to {home}"),
                    None => text::hint(key, known.iter().copied()),
                };
                return Err(origin.locate(Fault::UnknownKey {
                    key: key.clone(),
                    table: table.title(),
                    hint,
                }));
            }
            if entries[..k].iter().any(|earlier| is_named(&earlier.key, key.trim())) {
                return Err(origin.locate(Fault::Repeated(key.clone())));
            }
        }
        Ok(table)
    }

    /// One key of a table, whatever its others are.
    pub(super) fn peek(&self, key: &str) -> Option<Self> {
        let Value::Table(entries) = &self.node.value else { return None };
        Table { item: self.clone(), entries }.get(key)
    }
}

impl<'a> Table<'a> {
    pub(super) fn origin(&self) -> &Origin {
        &self.item.node.origin
    }

    pub(super) fn get(&self, key: &str) -> Option<Item<'a>> {
        let entry = self.entries.iter().find(|entry| is_named(&entry.key, key))?;
        let dot = if self.item.key.is_empty() { "" } else { "." };
        Some(self.item.part(&entry.node, format!("{}{dot}{key}", self.item.key)))
    }

    pub(super) fn required(&self, key: &str) -> Result<Item<'a>, Located> {
        self.get(key).ok_or_else(|| {
            self.missing(&if self.item.key.is_empty() {
                format!("a table [{key}]")
            } else {
                format!("`{key}`")
            })
        })
    }

    pub(super) fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&Item<'a>) -> Result<T, Located>,
    ) -> Result<Option<T>, Located> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// A table within it, which is empty if it is not given.
    pub(super) fn section(&self, key: &str, known: Keys) -> Result<Self, Located> {
        let table = self.optional(key, |item| item.table(known))?;
        Ok(table.unwrap_or_else(|| Self { item: self.item.clone(), entries: &[] }))
    }

    pub(super) fn either(
        &self,
        first: &'static str,
        second: &'static str,
    ) -> Result<Either<'a>, Located> {
        match (self.get(first), self.get(second)) {
            (Some(item), None) => Ok(Either::First(item)),
            (None, Some(item)) => Ok(Either::Second(item)),
            (Some(_), Some(item)) => Err(item.fail(Fault::Both(first, second))),
            (None, None) => Err(self.missing(&format!("`{first}` or `{second}`"))),
        }
    }

    /// Reads each item of a list, if there is one. A table by itself is a list of one.
    pub(super) fn each<T>(
        &self,
        key: &str,
        mut read: impl FnMut(usize, &Item<'a>) -> Result<T, Located>,
    ) -> Result<Vec<T>, Located> {
        let items = match self.get(key) {
            None => Vec::new(),
            Some(item) if matches!(item.node.value, Value::Table(_) | Value::Text(_)) => {
                vec![item.part(item.node, format!("{}[0]", item.key))]
            }
            Some(item) => item.list()?,
        };
        items.iter().enumerate().map(|(index, item)| read(index, item)).collect()
    }

    /// Refuses any of these keys, which have no meaning here.
    pub(super) fn forbid(&self, keys: &[&str], reason: &str) -> Result<(), Located> {
        keys.iter().find_map(|key| self.get(key)).map_or(Ok(()), |item| Err(item.unsuited(reason)))
    }

    pub(super) fn missing(&self, keys: &str) -> Located {
        self.item.fail(Fault::Missing { table: self.title(), keys: keys.to_owned() })
    }

    fn title(&self) -> String {
        match self.item.key.as_str() {
            "" => "the case".to_owned(),
            key if key.contains(['.', '[']) => format!("`{key}`"),
            key => format!("[{key}]"),
        }
    }
}
