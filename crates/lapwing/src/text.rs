//! Numbers and words in messages, and what the user may have meant.

/// A number to six digits.
pub fn brief(number: f64) -> String {
    let rounded: f64 = format!("{number:.5e}").parse().unwrap_or(number);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A fraction as a percentage, to two digits.
pub fn percent(fraction: f64) -> String {
    format!("{} %", brief(format!("{:.1e}", 100.0 * fraction).parse().unwrap_or(f64::NAN)))
}

/// The candidate that a word is a likely slip for.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let slips = |candidate: &'a str| {
        let lower = candidate.to_lowercase();
        let distance = strsim::damerau_levenshtein(&word, &lower);
        let shorter = word.len().min(lower.len());
        let is_part = shorter >= 3 && (lower.contains(&word) || word.contains(&lower));
        (is_part || distance < shorter && distance <= (lower.len() / 3).max(1))
            .then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(slips).min_by_key(|slip| slip.0).map(|slip| slip.1)
}

/// The nearest candidate as a question, or else all of them.
pub(crate) fn hint<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str> + Clone,
) -> String {
    match nearest(word, candidates.clone()) {
        Some(candidate) => format!("did you mean `{candidate}`?"),
        None => format!("use {}", listed(candidates, "or")),
    }
}

/// `a`, `b` or `c`.
pub(crate) fn listed<'a>(words: impl IntoIterator<Item = &'a str>, conjunction: &str) -> String {
    let words: Vec<_> = words.into_iter().map(|word| format!("`{word}`")).collect();
    match &words[..] {
        [most @ .., last] if !most.is_empty() => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => words.concat(),
    }
}
