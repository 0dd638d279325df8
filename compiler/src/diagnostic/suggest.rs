//! The name that a misspelt one was probably meant to be.

/// These bound the work, whatever the specification holds.
const LONGEST_NAME: usize = 64;
const MOST_CANDIDATES: usize = 1000;

/// The first of the candidates nearest to `name`, if only case or a slip or two set them apart.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let slips = match name.len() {
        0..=2 => 0,
        3..=5 => 1,
        6..=LONGEST_NAME => 2,
        _ => return None,
    };
    let name = name.to_ascii_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= slips)
        .take(MOST_CANDIDATES)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_ascii_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
