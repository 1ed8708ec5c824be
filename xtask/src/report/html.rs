//! The self-contained report for a browser, which begins with the rates of each paper.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use validate::{Check, Judgement, Kind};

use super::notes::Notes;
use super::outcome::{heading, tally};
use super::papers::{Paper, RATE_COLUMNS, papers};
use super::{Outcome, checks};
use crate::study::{Cell, Depth, Figure, Panel, Table, reported};

pub(crate) fn html(outcomes: &[Outcome], depth: Depth) -> String {
    let failed = checks(outcomes).filter(|check| check.judgement() == Judgement::Failed).count();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Lapwing verification" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                h1 { "Lapwing verification" }
                p {
                    span.badge.(if failed > 0 { Judgement::Failed } else { Judgement::Reproduced }) { (failed) " failed" }
                    " of " (checks(outcomes).count()) " checks"
                    (depth.pick(", on the coarser grids only", "")) ". Below the rates: "
                    a href="#verdicts" { "what the verdicts mean" } ", "
                    a href="#counts" { "their counts" } ", and every study."
                }
                div.papers { @for paper in papers(outcomes) { (rates(&paper)) } }
                (legend())
                (contents(outcomes))
                @for outcome in outcomes { (section(outcome)) }
            }
        }
    };
    page.into_string()
}

fn rates(paper: &Paper) -> Markup {
    let rates = paper.rates();
    html! {
        @if !rates.is_empty() { div.paper {
            h2 { (paper.heading()) }
            @if let Some(source) = paper.source { cite { (source.title) } }
            table {
                tr { @for title in RATE_COLUMNS { th { (title) } } }
                @for (study, check) in rates {
                    tr title=(tooltip(check)) {
                        td { a href={ "#" (study) } { (check.name()) } }
                        td { (reported(check)) }
                        td { (Cell::measured(check)) }
                        td.(check.judgement()) { (check.judgement()) }
                    }
                }
            }
        } }
    }
}

fn legend() -> Markup {
    html! {
        h2 #verdicts { "Verdicts" }
        table {
            @for judgement in Judgement::ALL {
                tr { td.(judgement) { (judgement) } td { (judgement.meaning()) } }
            }
        }
        p {
            "A check is of one of three kinds: a figure is a printed number, a claim is a statement \
             of the paper, and an own check is our addition. In the studies, each coloured entry is \
             one check: what the paper reports in grey, and our measurement below it."
        }
    }
}

fn contents(outcomes: &[Outcome]) -> Markup {
    let counts = |outcomes: &[Outcome]| {
        html! {
            @for &kind in Kind::ALL { td {
                @for (judgement, count) in tally(outcomes, kind) {
                    span.badge.(judgement) { (count) " " (judgement) } " "
                }
            } }
        }
    };
    html! {
        h2 #counts { "Counts" }
        table.contents {
            tr { th { "Study" } @for &kind in Kind::ALL { th { (heading(kind)) } } }
            tr.total { td { "All" } (counts(outcomes)) }
            @for paper in papers(outcomes) {
                tr.total { td { (paper.heading()) } (counts(paper.outcomes)) }
                @for one in paper.outcomes.chunks(1) {
                    tr { td { a href={ "#" (one[0].study.id) } { (one[0].study.title) } } (counts(one)) }
                }
            }
        }
    }
}

fn section(Outcome { study, findings }: &Outcome) -> Markup {
    html! {
        section id=(study.id) {
            h2 { (study.title) " " code { (study.id) } }
            @for entry in &findings.tables { (table(entry)) }
            @for entry in &findings.figures { (figure(entry)) }
        }
    }
}

fn table(shown: &Table) -> Markup {
    let notes = Notes::of(shown);
    html! {
        h3 { (shown.caption) }
        div.scroll { table {
            tr { @for title in &shown.header { th { (title) } } }
            @for row in &shown.rows { tr { @for entry in row { (cell(entry, &notes)) } } }
        } }
        ul.notes {
            @if let Some(bounds) = notes.bounds() { li { (bounds) } }
            @for (mark, note) in notes.marked() {
                li { (mark) " " span.badge.(note.judgement()) { (note.judgement()) } " " (note.text()) }
            }
        }
        @if let Some(evidence) = notes.evidence() { (table(&evidence)) }
    }
}

fn cell(cell: &Cell, notes: &Notes) -> Markup {
    let (check, label) = match cell {
        Cell::Text(text) => return html! { td { (text) } },
        Cell::Listed(check) => (check, None),
        Cell::Check(check) if check.kind() == Kind::Own => (check, Some("own")),
        Cell::Check(check) => (check, Some(reported(check))),
    };
    html! {
        td.check.(check.judgement()) title=(tooltip(check)) {
            @if let Some(label) = label { span.reported { (label) } }
            (Cell::measured(check))
            @if let Some(mark) = notes.mark(check) { " " span.mark { (mark) } }
        }
    }
}

fn tooltip(check: &Check) -> String {
    let reason = check.reason().map(|reason| format!(": {reason}")).unwrap_or_default();
    format!("{}, held to {}. {}{reason}", check.name(), check.tolerance(), check.judgement())
}

fn figure(figure: &Figure) -> Markup {
    let draw = |panel: &Panel| match panel {
        Panel::Chart(chart) => chart.svg(),
        Panel::Map(map) => map.svg(),
    };
    html! {
        figure {
            div.panels { @for panel in &figure.panels { (PreEscaped(draw(panel))) } }
            figcaption { (figure.caption) }
        }
    }
}
