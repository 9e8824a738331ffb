//! The table that `--stats` prints.

use std::time::Duration;

use sparse_octagons::Stats;

pub(crate) fn table(file: &str, stats: &Stats, reporting: Duration) -> String {
    let phases = [
        ("parsing", stats.parsing),
        ("lowering", stats.lowering),
        ("fixpoint", stats.fixpoint),
        ("escalation", stats.escalation),
        ("search", stats.search),
        ("explanation", stats.explanation),
        ("reporting", reporting),
    ];
    let total = ("total", phases.iter().map(|(_, time)| *time).sum());
    let mut table = format!("{}:\n", file.escape_debug());
    for (phase, time) in phases.into_iter().chain([total]) {
        table += &format!("  {phase:<12} {:>12.3} ms\n", time.as_secs_f64() * 1e3);
    }
    let counts = [
        ("variables", stats.variables as u64),
        ("iterations", stats.iterations),
        ("widenings", stats.widenings),
        ("contexts", stats.contexts),
    ];
    for (name, count) in counts {
        table += &format!("  {name:<12} {count:>12}\n");
    }
    let stored = stats.stored_cells;
    let dense = stats.dense_cells;
    let share = 100.0 * stored as f64 / dense.max(1) as f64;
    table += &format!("  stored cells {stored:>12} of the {dense} in a dense octagon ({share:.2}%)\n");
    for (method, checks) in &stats.methods {
        table += &format!("  proved       {checks:>12} by {method}\n");
    }
    table
}
