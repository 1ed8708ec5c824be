//! The tables, as text.

use std::io::{self, Write};

use validate::Verdict;

use super::{Outcome, count};
use crate::study::{Cell, Table};

pub(crate) fn terminal(outcomes: &[Outcome], out: &mut impl Write) -> io::Result<()> {
    for Outcome { study, findings } in outcomes {
        writeln!(out, "== {}: {}\n", study.id, study.title)?;
        findings.tables.iter().try_for_each(|table| write_table(table, out))?;
    }
    writeln!(
        out,
        "An entry a | b is the printed figure, then ours. Unmarked checks are reproduced."
    )?;
    let counts = Verdict::ALL.map(|verdict| format!("{} {verdict}", count(outcomes, verdict)));
    writeln!(out, "{}", counts.join(", "))
}

fn write_table(table: &Table, out: &mut impl Write) -> io::Result<()> {
    let mut layout = comfy_table::Table::new();
    layout.load_style(comfy_table::presets::NOTHING).set_header(&table.header);
    for row in &table.rows {
        layout.add_row(row.iter().map(|cell| cell_text(table, cell)));
    }
    writeln!(out, "{}\n{}", table.caption, layout.trim_fmt())?;
    for (number, (verdict, text)) in (1..).zip(table.notes()) {
        writeln!(out, " [{number}] {verdict}: {text}")?;
    }
    writeln!(out)
}

fn cell_text(table: &Table, cell: &Cell) -> String {
    match cell {
        Cell::Text(text) => text.clone(),
        Cell::Check(check) => {
            let printed =
                check.printed().map(|printed| format!("{printed} | ")).unwrap_or_default();
            let note = table.note_number(check).map(|n| format!(" [{n}]")).unwrap_or_default();
            printed + &Cell::measured(check) + &note
        }
    }
}
