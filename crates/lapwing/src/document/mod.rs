//! A TOML file as a tree that remembers where each part was written.

mod fault;
mod origin;
mod overrides;

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

pub(crate) use fault::Fault;
use origin::Source;
pub(crate) use origin::{Located, Origin};

const MAX_TOKENS: usize = 2_000_000;
/// Tables of one key each take the most: about 500, with the copy that `--set` makes.
const BYTES_PER_TOKEN: usize = 700;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) value: Value,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    Date,
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) key: String,
    pub(crate) origin: Origin,
    pub(crate) node: Node,
}

impl Node {
    /// The table that a text holds. `name` says where the text is from.
    pub(crate) fn parse(name: String, text: String) -> Result<Self, Located> {
        let source = Arc::new(Source { name, text });
        check_length(&source.text).map_err(|fault| Origin::whole(&source).locate(fault))?;
        match DeTable::parse(&source.text) {
            Ok(table) => Ok(Self {
                value: entries(table.get_ref(), &source, 0),
                origin: Origin::whole(&source),
            }),
            Err(error) => {
                let origin =
                    error.span().map_or(Origin::whole(&source), |span| Origin::new(&source, span));
                Err(origin.locate(Fault::Syntax {
                    reason: error.message().to_owned(),
                    hint: syntax_hint(&origin, error.message()),
                }))
            }
        }
    }

    /// From TOML that begins at byte `start` of the source.
    fn new(value: &Spanned<DeValue>, source: &Arc<Source>, start: usize) -> Self {
        let origin = Origin::new(source, start + value.span().start..start + value.span().end);
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(whole) if whole.radix() == 10 => {
                Value::Number(whole.as_str().parse().unwrap_or(f64::NAN))
            }
            DeValue::Integer(whole) => Value::Number(
                i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::NAN, |n| n as f64),
            ),
            DeValue::Float(number) => Value::Number(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(_) => Value::Date,
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| Self::new(item, source, start)).collect())
            }
            DeValue::Table(table) => entries(table, source, start),
        };
        Self { value, origin }
    }

    /// Its text, or else a single value as it was written: a shell strips the quotes from `"2412"`.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            Value::Number(_) | Value::Flag(_) | Value::Date => self.origin.text(),
            Value::List(_) | Value::Table(_) => None,
        }
    }

    /// What kind of thing it is, for a message.
    pub(crate) fn kind(&self) -> String {
        match &self.value {
            Value::Number(_) => "a number".to_owned(),
            Value::Text(_) => "text".to_owned(),
            Value::Flag(flag) => flag.to_string(),
            Value::Date => "a date".to_owned(),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Table(_) => "a table".to_owned(),
        }
    }
}

/// Reading takes hundreds of bytes for each token, and running out of memory would abort.
fn check_length(text: &str) -> Result<(), Fault> {
    let found = toml_parser::Source::new(text).lex().count();
    let limit = match grid_core::check_memory(found, BYTES_PER_TOKEN) {
        _ if found > MAX_TOKENS => format!("the limit is {MAX_TOKENS}"),
        Err(_) => "there is no memory for so many".to_owned(),
        Ok(()) => return Ok(()),
    };
    Err(Fault::TooLong { found, limit })
}

fn entries(table: &DeTable, source: &Arc<Source>, start: usize) -> Value {
    let mut pairs: Vec<_> = table.iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let entry = |(key, value): (&Spanned<_>, _)| Entry {
        key: format!("{}", key.get_ref()),
        origin: Origin::new(source, start + key.span().start..start + key.span().end),
        node: Node::new(value, source, start),
    };
    Value::Table(pairs.into_iter().map(entry).collect())
}

/// The usual slips of someone who has not written TOML before.
fn syntax_hint(origin: &Origin, reason: &str) -> &'static str {
    let line = origin.line();
    let has_decimal_comma = line
        .as_bytes()
        .array_windows()
        .any(|[a, b, c]| a.is_ascii_digit() && *b == b',' && c.is_ascii_digit());
    if reason.contains("recurs") {
        "nest lists and tables less than 80 deep"
    } else if reason.contains("duplicate") {
        "give each key and table once, and write [[body]] or [[patch]] for each of several"
    } else if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '−']) {
        "retype the line, which has a typeset space or minus sign"
    } else if line.contains('\\') {
        "write a path with / or in single quotes"
    } else if has_decimal_comma && !line.contains('[') {
        "write 0.5 for 0,5"
    } else {
        "write key = value, with quotes around words and formulas, numbers such as 0.5 or 1e-3, and true or false in lower case"
    }
}

/// Whether a key or a word is this name, in any letter case, with `-` or a space for `_`.
pub(crate) fn is_named(written: &str, name: &str) -> bool {
    let plain =
        |sign: char| if matches!(sign, '-' | ' ') { '_' } else { sign.to_ascii_lowercase() };
    written.trim().chars().map(plain).eq(name.chars().map(plain))
}
