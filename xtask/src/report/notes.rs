//! The footnotes of a table: what its checks are held to, and why each has its verdict.

use validate::{Check, Judgement};

use crate::study::{Cell, Table};

/// What the checks under one mark have in common.
#[derive(PartialEq)]
struct Topic {
    judgement: Judgement,
    reason: String,
}

pub(super) struct Note<'a> {
    topic: Topic,
    checks: Vec<&'a Check>,
}

pub(super) struct Notes<'a> {
    table: &'a Table,
    notes: Vec<Note<'a>>,
}

impl Topic {
    fn of(check: &Check) -> Option<Self> {
        let reason = match check.judgement() {
            Judgement::Failed => format!(
                "{} is {:e}, and is held to {}{}",
                check.name(),
                check.measured(),
                check.tolerance(),
                check.reason().map_or(String::new(), |reason| format!("; {reason}"))
            ),
            _ => check.reason()?.to_owned(),
        };
        Some(Self { judgement: check.judgement(), reason })
    }
}

impl Note<'_> {
    pub(super) fn judgement(&self) -> Judgement {
        self.topic.judgement
    }

    pub(super) fn text(&self) -> String {
        let reason = &self.topic.reason;
        let Some(evidence) = self.checks.iter().find_map(|check| check.evidence()) else {
            return format!("{reason}.");
        };
        let outcome =
            |check: &Check| Some((outcome(check.evidence()?), check.evidence()?.tolerance()));
        let is_uniform = self.checks.iter().all(|check| outcome(check) == outcome(self.checks[0]));
        let test = match outcome(self.checks[0]).filter(|_| is_uniform) {
            Some((outcome, tolerance)) => format!(", which {outcome} its bound ({tolerance})"),
            None => String::new(),
        };
        match self.has_varied_evidence() {
            true => format!("{reason}. Evidence, tabulated below: {}{test}.", evidence.name()),
            false => format!(
                "{reason}. Evidence: {} is {}{test}.",
                evidence.name(),
                Cell::measured(evidence)
            ),
        }
    }

    fn has_varied_evidence(&self) -> bool {
        let bits = |check: &Check| check.evidence().map(|evidence| evidence.measured().to_bits());
        self.checks.iter().any(|check| bits(check) != bits(self.checks[0]))
    }
}

fn outcome(evidence: &Check) -> &'static str {
    if evidence.judgement() == Judgement::Failed { "misses" } else { "meets" }
}

impl<'a> Notes<'a> {
    pub(super) fn of(table: &'a Table) -> Self {
        let mut notes = Vec::<Note>::new();
        for (check, topic) in table.checks().filter_map(|check| Some((check, Topic::of(check)?))) {
            match notes.iter_mut().find(|note| note.topic == topic) {
                Some(note) => note.checks.push(check),
                None => notes.push(Note { topic, checks: vec![check] }),
            }
        }
        Self { table, notes }
    }

    /// Each note with its mark. Marks are letters in brackets, which cannot be taken for exponents.
    pub(super) fn marked(&self) -> impl Iterator<Item = (String, &Note<'a>)> {
        let letters = |k: usize| ((b'a' + (k % 26) as u8) as char).to_string().repeat(1 + k / 26);
        self.notes.iter().enumerate().map(move |(k, note)| (format!("[{}]", letters(k)), note))
    }

    pub(super) fn mark(&self, check: &Check) -> Option<String> {
        let topic = Topic::of(check)?;
        self.marked().find(|(_, note)| note.topic == topic).map(|(mark, _)| mark)
    }

    /// The evidence that differs from check to check under one note, laid out like the checks.
    pub(super) fn evidence(&self) -> Option<Table> {
        let entry = |check: &Check| {
            let topic = Topic::of(check)?;
            let (mark, _) = self
                .marked()
                .find(|(_, note)| note.topic == topic && note.has_varied_evidence())?;
            let evidence = check.evidence()?;
            Some(format!("{} {} {mark}", Cell::measured(evidence), outcome(evidence)))
        };
        let cell = |cell: &Cell| match cell.check() {
            Some(check) => Cell::Text(entry(check).unwrap_or_default()),
            None => cell.clone(),
        };
        let caption = "The evidence for those notes";
        let mut table = Table::new(caption, &self.table.header);
        if self.table.is_list() {
            table = Table::new(caption, ["Check", "Evidence"]);
            let rows =
                self.table.checks().filter_map(|check| Some([check.name().into(), entry(check)?]));
            rows.for_each(|row| table.push(row.map(Cell::Text)));
        } else {
            let has_entry = |row: &&Vec<Cell>| {
                row.iter().filter_map(Cell::check).any(|check| entry(check).is_some())
            };
            self.table
                .rows
                .iter()
                .filter(has_entry)
                .for_each(|row| table.push(row.iter().map(cell)));
        }
        (!table.rows.is_empty()).then_some(table)
    }

    /// What the checks of a table of numbers are held to: each bound, with its columns and rows
    /// unless it holds in all.
    pub(super) fn bounds(&self) -> Option<String> {
        let mut groups = Vec::<((String, Option<String>), Vec<String>)>::new();
        let rows =
            self.table.rows.iter().filter(|row| row.iter().any(|cell| cell.check().is_some()));
        for row in rows.clone() {
            let entries: Vec<_> = (row.iter().zip(&self.table.header))
                .filter_map(|(cell, title)| Some((cell.check()?.tolerance(), title.as_str())))
                .collect();
            let label = if let Some(Cell::Text(text)) = row.first() { text.as_str() } else { "" };
            for (k, (bound, _)) in entries.iter().enumerate() {
                if entries[..k].iter().any(|earlier| earlier.0 == *bound) {
                    continue;
                }
                let columns: Vec<_> =
                    entries.iter().filter(|entry| entry.0 == *bound).map(|entry| entry.1).collect();
                let key =
                    (bound.clone(), (columns.len() < entries.len()).then(|| columns.join(", ")));
                match groups.iter_mut().find(|group| group.0 == key) {
                    Some((_, labels)) => labels.push(label.into()),
                    None => groups.push((key, vec![label.into()])),
                }
            }
        }
        let describe = |((bound, columns), labels): ((String, Option<String>), Vec<String>)| {
            let rows = (labels.len() < rows.clone().count())
                .then(|| format!("in rows {}", labels.join("; ")));
            let columns = columns.map(|columns| format!("for {columns}"));
            [Some(bound), columns, rows].into_iter().flatten().collect::<Vec<_>>().join(" ")
        };
        let bounds: Vec<_> = groups.into_iter().map(describe).collect();
        (!bounds.is_empty() && !self.table.is_list())
            .then(|| format!("Held to {}.", bounds.join(". To ")))
    }
}
