mod diagnostics;
mod files;
mod fuzz;
mod limits;
mod meaning;

use super::*;
use crate::limits::*;
use crate::program::*;

fn source(text: &str) -> Source {
    Source::new("test.while", text)
}

#[track_caller]
fn accepted(text: &str) -> Program {
    parse(&source(text)).unwrap_or_else(|rejection| panic!("{text}: {rejection:?}")).program
}

/// The errors, or else the warnings.
fn diagnostics(source: &Source) -> Vec<Diagnostic> {
    match parse(source) {
        Ok(parsed) => parsed.warnings,
        Err(Rejection::Invalid(errors)) => errors,
        Err(Rejection::Limit(limit)) => vec![limit],
    }
}

fn rendered(text: &str) -> String {
    let source = source(text);
    diagnostics(&source).iter().map(|diagnostic| diagnostic.render(&source, false)).collect()
}

/// Uses every form of the language.
const TOUR: &str = "// Größen
fn sum(int a[], real scale) -> real {
    real total := 0.25;
    for (int i = 0; i < len(a); i++) { total += a[i] * scale; }
    return total / 0x2;
}
int n = rand(1, 10), a[n], größe; /* ≤ */ havoc größe;
while (*) {
    if n > 3 && !(n == 5) || false { break; } else if * { continue; } else { skip; }
    a[n - 1] %= max(abs(-n), min(1, nondet()));
    { ; n--; }
}
assume größe != 0;
assert floor(sum(a, 2)) >= 1 / größe;
sum(a, 1.5);
global int g = 1 << 2, t[][2] = {{1}, 2, 3,};
fn next(int x) -> int requires x >= 0 ensures result > x { g ^= ~x; return x + 1; }
for (k = 0; k < n; k++) invariant forall j in 0..k: t[0][j & 1] > 1e-3 { print(k, g); }
do if (n) print_all; else halt; while next(n) ? false : true;
return;
";
