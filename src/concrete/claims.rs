//! Turns the text of claimed invariants into code that can be run on a frame.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::program::{FunctionId, PointSite, Program, Source, Symbol, SymbolId, Type};
use crate::syntax;

/// An invariant, as a function that asserts it.
#[derive(Clone)]
pub(super) struct Claim {
    pub(super) function: FunctionId,
    /// For each parameter, the symbol that it stands for.
    pub(super) arguments: Vec<SymbolId>,
}

/// Returns a While program of such functions, and the claim of each point.
pub(super) fn parse_claims(
    program: &Program,
    invariants: &[String],
) -> Result<(Program, Vec<Claim>), String> {
    assert_eq!(invariants.len(), program.points.len(), "one invariant for each point");
    let mut functions: FxHashMap<String, FunctionId> = FxHashMap::default();
    let mut claims: Vec<Claim> = Vec::new();
    let mut text = String::new();
    for (point, invariant) in program.points.iter().zip(invariants) {
        let mut renamer = Renamer { symbols: &program[point.function].symbols, point, arguments: Vec::new() };
        let condition: String = renamer.rename(invariant);
        let definition: String = format!("({}) {{ assert {condition}; }}", renamer.parameters());
        let next = FunctionId(functions.len() as u32 + 1);
        let function: FunctionId = *functions.entry(definition).or_insert_with_key(|definition| {
            writeln!(text, "fn claim_{}{definition} // {invariant}", next.0).unwrap();
            next
        });
        claims.push(Claim { function, arguments: renamer.arguments });
    }
    let Ok(parsed) = syntax::parse(&Source::new("invariants", text.clone())) else {
        return Err(format!("an invariant is not a condition over its scope:\n{text}"));
    };
    for function in &parsed.program.functions[1..] {
        if let Some(stranger) = function.symbols[function.arity..].iter().find(|symbol| !symbol.is_hidden) {
            let claim: &str = &text[function.span.range()];
            return Err(format!(
                "an invariant names `{}`, which is not in its scope: {claim}",
                stranger.name
            ));
        }
    }
    Ok((parsed.program, claims))
}

/// Replaces the names of symbols, which in C may be paths such as `s.a[i].x`, by those of parameters.
struct Renamer<'a> {
    symbols: &'a [Symbol],
    point: &'a PointSite,
    arguments: Vec<SymbolId>,
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || !character.is_ascii()
}

fn name_length(text: &str) -> usize {
    text.find(|character| !is_name_part(character)).unwrap_or(text.len())
}

/// The length of the brackets that `text` starts with.
fn bracketed_length(text: &str) -> Option<usize> {
    let mut depth: i32 = 0;
    let is_last = |character: char| {
        depth += i32::from(character == '[') - i32::from(character == ']');
        depth == 0
    };
    text.find(is_last).map(|last| last + 1)
}

impl Renamer<'_> {
    fn rename(&mut self, mut text: &str) -> String {
        let mut renamed = String::new();
        while let Some(start) = text.find(is_name_part) {
            renamed += &text[..start];
            text = &text[start..];
            let word: &str = &text[..name_length(text)];
            let is_call: bool = text[word.len()..].starts_with('(');
            let (replacement, length) = match self.path(text) {
                Some(path) if !is_call => path,
                _ => (word.to_owned(), word.len()),
            };
            renamed += &replacement;
            text = &text[length..];
        }
        renamed + text
    }

    /// The replacement for the longest path at the start of `text` that names a symbol, and its length.
    fn path(&mut self, text: &str) -> Option<(String, usize)> {
        let mut end: usize = name_length(text);
        let mut name: String = text[..end].to_owned();
        let mut index: Option<&str> = None;
        let mut longest: Option<(SymbolId, Option<&str>, usize)> = None;
        loop {
            if let Some(symbol) = self.resolve(&name) {
                longest = Some((symbol, index, end));
            }
            let rest: &str = &text[end..];
            let field: Option<&str> = rest.strip_prefix('.').or_else(|| rest.strip_prefix("->"));
            if let Some(field) = field.filter(|field| name_length(field) > 0) {
                let length: usize = rest.len() - field.len() + name_length(field);
                name += &rest[..length];
                end += length;
            } else if rest.starts_with('[') && index.is_none() {
                let length: usize = bracketed_length(rest)?;
                index = Some(&rest[..length]);
                name += "[]";
                end += length;
            } else {
                break;
            }
        }
        let (symbol, index, length) = longest?;
        if !self.arguments.contains(&symbol) {
            self.arguments.push(symbol);
        }
        let index: String = self.rename(index.filter(|&index| index != "[]").unwrap_or(""));
        Some((format!("symbol_{}{index}", symbol.0), length))
    }

    fn resolve(&self, name: &str) -> Option<SymbolId> {
        let offset: u32 = self.point.offset;
        let candidates = (0..).map(SymbolId).zip(self.symbols).filter(|(_, symbol)| {
            symbol.name == name
                && !symbol.is_hidden
                && symbol.scope.is_none_or(|scope| (scope.start..=scope.end).contains(&offset))
        });
        candidates.max_by_key(|(_, symbol)| symbol.scope.map(|scope| scope.start)).map(|(id, _)| id)
    }

    fn parameters(&self) -> String {
        let parameters = self.arguments.iter().map(|&id| {
            let symbol: &Symbol = &self.symbols[id.index()];
            let ty: &str = if symbol.ty == Type::Real { "real" } else { "int" };
            format!("{ty} symbol_{}{}", id.0, if symbol.is_array { "[]" } else { "" })
        });
        parameters.collect::<Vec<String>>().join(", ")
    }
}
