//! The self-contained report for a browser.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use validate::Verdict;

use super::{Outcome, chart, count, map};
use crate::Error;
use crate::study::{Cell, Depth, Figure, Panel, Table};

pub(crate) fn html(outcomes: &[Outcome], depth: Depth) -> Result<String, Error> {
    let sections = outcomes.iter().map(section).collect::<Result<Vec<_>, _>>()?;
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
                p { (counts(outcomes)) }
                p {
                    (depth.pick("Run on the coarser grids only. ", ""))
                    "Each coloured entry is one check: the printed figure in grey, if there is one, \
                     then ours. Point at it for its tolerance."
                }
                table.contents {
                    @for outcome in outcomes {
                        tr {
                            td { a href={ "#" (outcome.study.id) } { (outcome.study.id) } }
                            td { (outcome.study.title) }
                            td { (counts(std::slice::from_ref(outcome))) }
                        }
                    }
                }
                @for section in sections { (section) }
            }
        }
    };
    Ok(page.into_string())
}

fn counts(outcomes: &[Outcome]) -> Markup {
    html! {
        @for verdict in Verdict::ALL {
            @let number = count(outcomes, verdict);
            @if number > 0 { span.badge.(verdict) { (number) " " (verdict) } " " }
        }
    }
}

fn section(Outcome { study, findings }: &Outcome) -> Result<Markup, Error> {
    let figures = findings.figures.iter().map(figure).collect::<Result<Vec<_>, _>>()?;
    Ok(html! {
        section id=(study.id) {
            h2 { (study.title) " " code { (study.id) } }
            @for entry in &findings.tables { (table(entry)) }
            @for figure in figures { (figure) }
        }
    })
}

fn table(table: &Table) -> Markup {
    html! {
        h3 { (table.caption) }
        div.scroll { table {
            tr { @for title in &table.header { th { (title) } } }
            @for row in &table.rows { tr { @for entry in row { (cell(table, entry)) } } }
        } }
        ol.notes {
            @for (verdict, text) in table.notes() { li { span.badge.(verdict) { (verdict) } " " (text) } }
        }
    }
}

fn cell(table: &Table, cell: &Cell) -> Markup {
    html! {
        @match cell {
            Cell::Text(text) => td { (text) },
            Cell::Check(check) => td.(check.verdict()) title={ (check.name()) ": " (check.tolerance()) } {
                @if let Some(printed) = check.printed() { span.printed { (printed) } " " }
                (Cell::measured(check))
                @if let Some(number) = table.note_number(check) { sup { " " (number) } }
            },
        }
    }
}

fn figure(figure: &Figure) -> Result<Markup, Error> {
    let draw = |panel: &Panel| match panel {
        Panel::Chart(panel) => chart::svg(panel).map(PreEscaped),
        Panel::Map(panel) => Ok(map::svg(panel)),
    };
    let panels = figure.panels.iter().map(draw).collect::<Result<Vec<_>, _>>()?;
    Ok(html! {
        figure {
            div.panels { @for panel in panels { (panel) } }
            figcaption { (figure.caption) }
        }
    })
}
