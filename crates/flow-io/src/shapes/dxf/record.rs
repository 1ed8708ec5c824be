//! Groups, each a code and a value on two lines, gathered into records at each code 0.

use grid_core::Point;

use crate::shapes::fault::{Fault, quoted};

const COMMENT: i32 = 999;

#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub(super) code: i32,
    pub(super) value: &'a str,
    line: usize,
}

/// An entity, a row of a table, or the mark at either end of a section or a block.
pub(super) struct Record<'a> {
    pub(super) kind: &'a str,
    /// That of its kind, counted from 1.
    pub(super) line: usize,
    pub(super) groups: Vec<Group<'a>>,
}

pub(super) fn all(text: &str) -> Result<Vec<Record<'_>>, Fault> {
    let mut lines = text.lines().map(str::trim).zip(1..).skip_while(|line| line.0.is_empty());
    let mut records: Vec<Record> = Vec::new();
    while let (Some((code, code_line)), Some((value, line))) = (lines.next(), lines.next()) {
        match (code.parse(), records.last_mut()) {
            (Ok(0), _) if value == "EOF" => break,
            (Ok(0), _) => records.push(Record { kind: value, line, groups: Vec::new() }),
            (Ok(COMMENT), _) => {}
            (Ok(code), Some(record)) => record.groups.push(Group { code, value, line }),
            (_, Some(last)) if last.kind == "ENDSEC" && code.is_empty() && value.is_empty() => {}
            _ => {
                return Err(Fault::malformed(format!(
                    "{} stands where DXF has a group code",
                    quoted(code)
                ))
                .at(code_line));
            }
        }
    }
    Ok(records)
}

impl Group<'_> {
    pub(super) fn number(&self) -> Result<f64, Fault> {
        // Some programs write the decimal comma of their locale.
        let number = self.value.parse().or_else(|_| self.value.replace(',', ".").parse::<f64>());
        let fault = || {
            Fault::malformed(format!("{} is not a finite number", quoted(self.value))).at(self.line)
        };
        number.ok().filter(|x| x.is_finite()).ok_or_else(fault)
    }
}

impl<'a> Record<'a> {
    fn group(&self, code: i32) -> Option<&Group<'a>> {
        self.groups.iter().find(|group| group.code == code)
    }

    pub(super) fn text(&self, code: i32) -> Option<&'a str> {
        self.group(code).map(|group| group.value)
    }

    /// The name of a layer, a block or a linetype, in which case does not count.
    pub(super) fn name(&self, code: i32) -> String {
        self.text(code).unwrap_or_default().to_uppercase()
    }

    pub(super) fn number_or(&self, code: i32, default: f64) -> Result<f64, Fault> {
        self.group(code).map_or(Ok(default), Group::number)
    }

    pub(super) fn number(&self, code: i32) -> Result<f64, Fault> {
        self.group(code).ok_or_else(|| self.lacks(code))?.number()
    }

    /// Flags or a count, which are zero if they are left out.
    pub(super) fn integer(&self, code: i32) -> Result<i64, Fault> {
        Ok(self.number_or(code, 0.0)? as i64)
    }

    pub(super) fn numbers(&self, code: i32) -> Result<Vec<f64>, Fault> {
        self.groups.iter().filter(|group| group.code == code).map(Group::number).collect()
    }

    /// The code of y is 10 more than that of x, and that of z 20.
    pub(super) fn point(&self, code: i32) -> Result<Point<2>, Fault> {
        Ok([self.number(code)?, self.number(code + 10)?])
    }

    pub(super) fn point_or_origin(&self, code: i32) -> Result<Point<2>, Fault> {
        Ok([self.number_or(code, 0.0)?, self.number_or(code + 10, 0.0)?])
    }

    pub(super) fn points(&self, code: i32) -> Result<Vec<Point<2>>, Fault> {
        let (x, y) = (self.numbers(code)?, self.numbers(code + 10)?);
        if x.len() != y.len() {
            return Err(self.lacks(if x.len() < y.len() { code } else { code + 10 }));
        }
        Ok(x.into_iter().zip(y).map(Point::from).collect())
    }

    fn lacks(&self, code: i32) -> Fault {
        Fault::malformed(format!("this {} lacks a group {code}", quoted(self.kind))).at(self.line)
    }
}
