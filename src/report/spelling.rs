//! Invariants as a person would write them on paper: `0 <= i < n`, and on lines of a fixed width.

use crate::analysis::Invariant;
use crate::linear::Constraint;

/// More facts are listed as they come, since finding the longest chains is cubic.
const MAX_CHAINED_FACTS: usize = 64;

/// The invariant with its comparisons chained. While has no such chains, so this is only to be read.
pub(super) fn chained(invariant: &Invariant<'_>) -> String {
    let conjuncts = |facts: &[Constraint]| {
        chains(
            facts.iter().map(|fact| fact.display_with(|var| invariant.names.of(var)).to_string()).collect(),
        )
    };
    let mut parts: Vec<String> = conjuncts(&invariant.facts);
    let is_alone: bool = parts.len() + invariant.disjunctions.len() + invariant.extras.len() == 1;
    for disjunction in &invariant.disjunctions {
        let mut cases: Vec<String> = Vec::new();
        for case in disjunction.cases.iter().map(|case| conjuncts(case)) {
            cases.push(if case.len() > 1 { format!("({})", case.join(" && ")) } else { case.concat() });
        }
        parts.push(if is_alone { cases.join(" || ") } else { format!("({})", cases.join(" || ")) });
    }
    parts.extend(invariant.extras.iter().map(|extra| extra.text.clone()));
    if parts.is_empty() { "true".to_owned() } else { parts.join(" && ") }
}

/// The two sides of `a < b` or `a <= b`.
fn sides(fact: &str) -> Option<(&str, &str)> {
    fact.split_once(" <= ").or_else(|| fact.split_once(" < "))
}

/// Joins the facts that end in what another starts with, longest chain first. A chain stands where its
/// earliest fact stood.
fn chains(facts: Vec<String>) -> Vec<String> {
    if facts.len() > MAX_CHAINED_FACTS {
        return facts;
    }
    let mut unused: Vec<Option<(&str, &str)>> = facts.iter().map(|fact| sides(fact)).collect();
    let mut texts: Vec<Option<String>> = facts.iter().cloned().map(Some).collect();
    loop {
        let chain: Vec<usize> = longest_chain(&unused);
        if chain.len() < 2 {
            return texts.into_iter().flatten().collect();
        }
        let mut text = String::new();
        for &link in &chain {
            let shared: usize =
                if text.is_empty() { 0 } else { unused[link].map_or(0, |(left, _)| left.len()) };
            text += &facts[link][shared..];
            unused[link] = None;
            texts[link] = None;
        }
        texts[chain.into_iter().min().unwrap_or(0)] = Some(text);
    }
}

/// The positions of its links, in order. A constant joins nothing: `x <= 5 <= y` would suggest a relation.
fn longest_chain(links: &[Option<(&str, &str)>]) -> Vec<usize> {
    let follows = |first: usize, second: usize| match (links[first], links[second]) {
        (Some((_, right)), Some((left, _))) => {
            right == left && right.contains(|own: char| own.is_alphabetic() || own == '_')
        }
        _ => false,
    };
    let mut starting_at: Vec<Vec<usize>> = (0..links.len()).map(|link| vec![link]).collect();
    let mut has_grown: bool = true;
    while std::mem::take(&mut has_grown) {
        for first in (0..links.len()).rev() {
            for second in (0..links.len()).filter(|second| follows(first, *second)) {
                if starting_at[second].len() >= starting_at[first].len()
                    && !starting_at[second].contains(&first)
                {
                    starting_at[first] = [&[first], &starting_at[second][..]].concat();
                    has_grown = true;
                }
            }
        }
    }
    starting_at.into_iter().rev().max_by_key(Vec::len).unwrap_or_default()
}

/// Splits off the start of `text` that fits in `room` characters. The rest starts with a space, or is empty.
/// The outermost `&&`, `||` or comma in the second half is the best place, and then any space.
pub(super) fn first_line(text: &str, room: usize) -> (&str, &str) {
    if text.chars().nth(room).is_none() {
        return (text, "");
    }
    let mut depth: i32 = 0;
    let mut best: Option<((bool, i32), usize)> = None;
    for (column, (offset, character)) in text.char_indices().enumerate().skip(1) {
        if column > room && best.is_some() {
            break;
        }
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            ' ' if !text[..offset].ends_with([' ', '\\']) => {
                let is_gap: bool = column >= room / 2
                    && [" && ", " || ", "  ["].iter().any(|gap| text[offset..].starts_with(gap));
                let is_gap: bool = is_gap || column >= room / 2 && text[..offset].ends_with([',', ';']);
                let merit: (bool, i32) = (is_gap, if is_gap { -depth } else { 0 });
                if best.is_none_or(|(other, _)| merit >= other) {
                    best = Some((merit, offset));
                }
            }
            _ => {}
        }
    }
    text.split_at(best.map_or(text.len(), |(_, offset)| offset))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn joined(facts: &str) -> String {
        chains(facts.split(" && ").map(str::to_owned).collect()).join(" && ")
    }

    #[test]
    fn comparisons_are_chained() {
        assert_eq!(joined("n <= 9 && 0 <= i && x == 1 && i < n"), "0 <= i < n <= 9 && x == 1");
        assert_eq!(joined("a <= z && a <= b && b <= c && 0 <= a"), "a <= z && 0 <= a <= b <= c");
        assert_eq!(joined("x <= 5 && 5 <= y"), "x <= 5 && 5 <= y");
        assert_eq!(joined("x <= y && y <= x"), "y <= x <= y");
    }

    #[test]
    fn a_line_ends_at_the_outermost_operator() {
        let text = "a == 1 && bb == 2 && (c == 3 || d == 4)";
        assert_eq!(first_line(text, 32), ("a == 1 && bb == 2", " && (c == 3 || d == 4)"));
        assert_eq!(first_line(text, 39), (text, ""));
        assert_eq!(first_line("unbreakable word", 4), ("unbreakable", " word"));
    }
}
