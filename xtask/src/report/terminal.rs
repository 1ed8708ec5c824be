//! The tables as text, which end with the rates of each paper.

use std::io::{self, Write};

use comfy_table::{ColumnConstraint, ContentArrangement, Row};
use validate::{Judgement, Kind};

use super::Outcome;
use super::notes::Notes;
use super::outcome::{heading, tally_in_words};
use super::papers::{Paper, RATE_COLUMNS, papers};
use crate::study::{Cell, Depth, Table, reported};

const WIDTH: usize = 120;
/// The spaces that the layout puts around an entry.
const PADDING: usize = 2;
const KEY: &str = "An entry a | b is what the paper prints or claims, then our measurement. A check \
                   that is our own addition says own. One without a mark such as [a] is reproduced.";

pub(crate) fn terminal(outcomes: &[Outcome], depth: Depth, out: &mut impl Write) -> io::Result<()> {
    write_wrapped(KEY, out)?;
    for Outcome { study, findings } in outcomes {
        writeln!(out)?;
        write_wrapped(&format!("== {}: {}", study.id, study.title), out)?;
        findings.tables.iter().try_for_each(|table| write_table(table, out))?;
    }
    writeln!(out, "\n== Verdicts\n")?;
    write_rows(Judgement::ALL.iter().map(|it| [it.to_string(), it.meaning().into()]), out)?;
    writeln!(out, "\n== Counts{}\n", depth.pick(", on the coarser grids only", ""))?;
    let groups = papers(outcomes).map(|paper| (paper.key, paper.outcomes));
    let total = (papers(outcomes).count() > 1).then_some(("all", outcomes));
    let counts = groups.chain(total).flat_map(|(key, outcomes)| {
        let row =
            move |&kind: &Kind| [key.into(), heading(kind).into(), tally_in_words(outcomes, kind)];
        Kind::ALL.iter().map(row).filter(|[.., counts]| !counts.is_empty())
    });
    write_rows(counts, out)?;
    papers(outcomes).try_for_each(|paper| write_rates(&paper, out))?;
    writeln!(out)
}

fn write_rates(paper: &Paper, out: &mut impl Write) -> io::Result<()> {
    let rates = paper.rates();
    if rates.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n== Rates of {}\n", paper.heading())?;
    let rows = rates.iter().map(|(_, check)| {
        let (name, reported) = (check.name().into(), reported(check).into());
        [name, reported, Cell::measured(check), check.judgement().to_string()]
    });
    write_rows([RATE_COLUMNS.map(String::from)].into_iter().chain(rows), out)
}

fn write_table(table: &Table, out: &mut impl Write) -> io::Result<()> {
    let notes = Notes::of(table);
    writeln!(out)?;
    write_wrapped(&table.caption, out)?;
    let texts = table.rows.iter().map(|row| row.iter().map(|cell| text(cell, &notes)).collect());
    let rows: Vec<Vec<String>> = [table.header.clone()].into_iter().chain(texts).collect();
    for columns in column_groups(table, &rows) {
        let part = |row: &Vec<String>| -> Vec<_> {
            columns.iter().filter_map(|&k| row.get(k).cloned()).collect()
        };
        write_rows(rows.iter().map(part), out)?;
    }
    notes.bounds().map_or(Ok(()), |bounds| write_rows([[bounds]], out))?;
    for (mark, note) in notes.marked() {
        write_rows([[mark, format!("{}: {}", note.judgement(), note.text())]], out)?;
    }
    notes.evidence().map_or(Ok(()), |evidence| write_table(&evidence, out))
}

/// A wide table of numbers is cut into parts that fit, each with the labels of the rows. A list, or
/// any other table with long texts, stays whole and is wrapped.
fn column_groups(table: &Table, rows: &[Vec<String>]) -> Vec<Vec<usize>> {
    let (count, width) = (table.header.len(), |k: usize| {
        let lengths = rows.iter().filter_map(|row| row.get(k)).map(|text| text.chars().count());
        PADDING + lengths.max().unwrap_or(0)
    });
    let first_check = |row: &Vec<Cell>| row.iter().position(|cell| matches!(cell, Cell::Check(_)));
    let Some(labels) = table.rows.iter().filter_map(first_check).min() else {
        return vec![(0..count).collect()];
    };
    let room = WIDTH.saturating_sub((0..labels).map(width).sum()).max(1);
    let per_part = |parts: usize| (count - labels).div_ceil(parts).max(1);
    let columns: Vec<usize> = (labels..count).collect();
    let fits = |&parts: &usize| {
        columns
            .chunks(per_part(parts))
            .all(|part| part.iter().map(|&k| width(k)).sum::<usize>() <= room)
    };
    let parts = (1..=count).find(fits).unwrap_or(1);
    columns.chunks(per_part(parts)).map(|part| (0..labels).chain(part.to_vec()).collect()).collect()
}

fn text(cell: &Cell, notes: &Notes) -> String {
    let (check, label) = match cell {
        Cell::Text(text) => return text.clone(),
        Cell::Listed(check) => (check, String::new()),
        Cell::Check(check) if check.kind() == Kind::Own => (check, "own ".into()),
        Cell::Check(check) => (check, format!("{} | ", reported(check))),
    };
    let mark = notes.mark(check).map(|mark| format!(" {mark}")).unwrap_or_default();
    label + &Cell::measured(check) + &mark
}

fn layout(rows: impl IntoIterator<Item = impl Into<Row>>) -> comfy_table::Table {
    let mut layout = comfy_table::Table::new();
    layout.load_style(comfy_table::presets::NOTHING).add_rows(rows);
    layout.set_content_arrangement(ContentArrangement::Dynamic).set_width(WIDTH as u16);
    layout
}

/// Only the columns of long texts are wrapped.
fn write_rows(
    rows: impl IntoIterator<Item = impl Into<Row>>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut layout = layout(rows);
    let widths = layout.column_max_content_widths();
    let share = (WIDTH / widths.len().max(1) - PADDING) as u16;
    for (column, _) in layout.column_iter_mut().zip(widths).filter(|(_, width)| *width <= share) {
        column.set_constraint(ColumnConstraint::ContentWidth);
    }
    writeln!(out, "{}", layout.trim_fmt())
}

fn write_wrapped(text: &str, out: &mut impl Write) -> io::Result<()> {
    let mut layout = layout([[text]]);
    layout.column_iter_mut().for_each(|column| _ = column.set_padding((0, 0)));
    writeln!(out, "{}", layout.trim_fmt())
}
