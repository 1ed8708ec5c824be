//! What a reader passed over or repaired, gathered by kind.

use std::collections::{BTreeMap, BTreeSet};

/// So many runs of lines are listed in a note, and the rest counted.
const LISTED: usize = 6;

#[derive(Default)]
pub(super) struct Notes {
    /// The lines of each pair of predicates.
    lines: BTreeMap<[String; 2], BTreeSet<usize>>,
    /// The first warning of each remedy, and how many more there are.
    doubts: BTreeMap<&'static str, (String, usize)>,
}

impl Notes {
    /// Says something of a line, counted from 1: as it reads of one line, and of several.
    pub(super) fn add(&mut self, line: usize, predicates: [&str; 2]) {
        self.lines.entry(predicates.map(str::to_owned)).or_default().insert(line);
    }

    /// As in "line 3 holds a dimension, which was passed over".
    pub(super) fn holds(&mut self, line: usize, what: &str, fate: &str) {
        self.add(
            line,
            [&format!("holds {what}, which {fate}"), &format!("each hold {what}, which {fate}")],
        );
    }

    pub(super) fn passed_over(&mut self, line: usize, what: &str) {
        self.holds(line, what, "was passed over");
    }

    /// Doubts the reading. Of the causes with one remedy, the first is told and the rest counted.
    pub(super) fn warn(&mut self, cause: String, remedy: &'static str) {
        self.doubts.entry(remedy).and_modify(|doubt| doubt.1 += 1).or_insert((cause, 0));
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let sentence = |(remedy, (cause, more)): (&&str, &(String, usize))| match more {
            0 => format!("{cause}: {remedy}"),
            _ => format!("{cause} (and {more} more like it): {remedy}"),
        };
        self.doubts.iter().map(sentence).collect()
    }

    /// In the order of their first lines.
    pub(super) fn sentences(&self) -> Vec<String> {
        let mut notes: Vec<_> = self.lines.iter().collect();
        notes.sort_by_key(|(_, lines)| lines.first());
        let sentence = |([one, several], lines): (&[String; 2], &BTreeSet<usize>)| match lines.len()
        {
            1 => format!("line {} {one}", listed(lines)),
            _ => format!("lines {} {several}", listed(lines)),
        };
        notes.into_iter().map(sentence).collect()
    }
}

/// As in "1, 4 to 9 and 12".
fn listed(lines: &BTreeSet<usize>) -> String {
    let lines: Vec<usize> = lines.iter().copied().collect();
    let (mut items, mut shown) = (Vec::new(), 0);
    for run in lines.chunk_by(|a, b| a + 1 == *b).take(LISTED) {
        match run {
            [first, _, .., last] => items.push(format!("{first} to {last}")),
            _ => items.extend(run.iter().map(usize::to_string)),
        }
        shown += run.len();
    }
    items.extend((shown < lines.len()).then(|| format!("{} more", lines.len() - shown)));
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
