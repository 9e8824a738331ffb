//! Guesses what a misspelt name was meant to be.

use crate::program::quote;

/// Help that names the candidate which `name` is most likely a slip for.
pub(super) fn did_you_mean<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    // Distances cost the product of the lengths, and between short names they mean nothing.
    let length = name.chars().take(65).count();
    let tolerance = if length > 64 { return None } else { (length / 3).min(2) };
    let (_, nearest) = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * tolerance)
        .map(|it| (if it.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(it, name) }, it))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)?;
    Some(format!("did you mean {}?", quote(nearest)))
}

/// How many names are compared with a misspelt one.
pub(super) const MAX_CANDIDATES: usize = 2_000;
