//! Comparing the names in a file with the names in a specification.

/// Longer names are no misspelling of anything, and costly to compare.
const COMPARED_BYTES: usize = 200;

/// A name without its letter case and word breaks: `Engine Speed` and `engine_speed` are one.
pub(crate) fn fold(name: &str) -> String {
    let is_break = |c: &char| c.is_whitespace() && *c != '\t' || "_-.[]()".contains(*c);
    name.chars().filter(|c| !is_break(c)).flat_map(char::to_lowercase).collect()
}

/// Splits `Speed [km/h]` or `Time (ms)` into a name and a unit.
pub(crate) fn split_unit(title: &str) -> (&str, Option<&str>) {
    for (open, close) in [('[', ']'), ('(', ')'), ('{', '}'), ('<', '>')] {
        if let Some((name, unit)) = title.strip_suffix(close).and_then(|t| t.rsplit_once(open))
            && !name.contains([',', ';', '\t', '|'])
            && !unit.contains(close)
        {
            return (name.trim_end(), Some(unit.trim()));
        }
    }
    (title, None)
}

/// The candidate that was most likely meant, if any is alike.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let name: String = fold(name).chars().take(COMPARED_BYTES).collect();
    let likeness = |candidate: &str| {
        let candidate = fold(split_unit(candidate).0);
        let shorter = name.len().min(candidate.len());
        let is_part = shorter > 1 && (candidate.contains(&name) || name.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&name, &candidate) + if is_part { 0.5 } else { 0.0 }
    };
    let scored = candidates.filter(|c| c.len() <= COMPARED_BYTES).map(|c| (likeness(c), c));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (best.0 >= 0.5).then_some(best.1)
}

/// The fix for a name that a file lacks: the nearest that it has, or else its first few.
pub(crate) fn suggest<'a>(name: &str, candidates: impl Iterator<Item = &'a str> + Clone) -> String {
    match nearest(name, candidates.clone()) {
        Some(near) => format!("did you mean {}?", super::message::quote(near)),
        None => format!("the file has {}.", list(candidates)),
    }
}

/// The first few names, for a message.
pub(crate) fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    const LISTED: usize = 12;
    let listed: Vec<_> = names.by_ref().take(LISTED).map(super::message::quote).collect();
    let more = if names.next().is_some() { " and more" } else { "" };
    if listed.is_empty() { "none".into() } else { listed.join(", ") + more }
}
