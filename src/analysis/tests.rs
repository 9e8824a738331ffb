//! Random programs over the whole language, with every invariant and verdict held against runs.
//!
//! `SOUNDNESS_PROGRAMS` sets how many, and `SOUNDNESS_FIRST` the first one's seed.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::*;
use crate::concrete::hold_against_runs;
use crate::escalation::Plan;
use crate::generate::{Family, Generator};
use crate::program::{CheckId, PointId};

/// `Max` can take seconds, so only one program in this many meets it.
const MAX_PERIOD: u64 = 199;

fn seeds() -> Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("SOUNDNESS_FIRST", 0);
    first..first + setting("SOUNDNESS_PROGRAMS", 300)
}

fn random_program(seed: u64) -> Source {
    let generator = Generator::new(Family::Random).whole_language(!seed.is_multiple_of(4)).seed(seed);
    let generator = generator.variables(3 + (seed / 4 % 4) as usize).depth(1 + (seed / 16 % 3) as u8);
    Source::new(format!("random-{seed}"), generator.text())
}

fn invariants(report: &Report) -> Vec<String> {
    (0..report.program.points.len() as u32)
        .map(|point| report.invariant(PointId(point), None).to_string())
        .collect()
}

fn statuses(report: &Report) -> Vec<Status> {
    report.verdicts.iter().map(Verdict::status).collect()
}

fn contradiction(report: &Report) -> Option<String> {
    let observed = match hold_against_runs(&report.program, &invariants(report), 0..10, 2000) {
        Ok(observed) => observed,
        Err(contradiction) => return Some(contradiction),
    };
    statuses(report).into_iter().zip((0..).map(CheckId)).find_map(|(status, check)| {
        let position = report.source.position(report.program[check].span.start);
        (status.holds() && observed.failed.contains(&check))
            .then(|| format!("a run fails the check at {position:?}"))
    })
}

/// Every program meets sparse octagons. The other domains, the higher levels and the iteration
/// settings take turns.
fn examine(seed: u64) -> Result<(), String> {
    let source = random_program(seed);
    let options = match seed % 5 {
        0 => Options::new().widening_delay(0).narrowing_steps(0),
        1 => Options::new().widening_delay(3).narrowing_steps(4).loop_thresholds(false),
        _ => Options::new(),
    };
    // The search has tests of its own, and would keep failing checks from the stronger methods.
    let options = options.seek_failures(false).explain(false);
    let run = |domain, precision| {
        let report = analyze(&source, &options.clone().domain(domain).precision(precision)).unwrap();
        let fault = contradiction(&report)
            .map(|fault| format!("seed {seed}, {domain:?}, {precision:?}: {fault}\n{}", source.text()));
        fault.map_or(Ok(report), Err)
    };
    let mut lower = run(DomainKind::Octagon, Precision::Fast)?;
    let levels: &[_] = match seed % 3 {
        _ if seed.is_multiple_of(MAX_PERIOD) => &[Precision::Default, Precision::Max],
        // The loops of an idiom are there for the stronger methods.
        _ if source.text().contains("n1 = ") => &[Precision::Default],
        0 => &[Precision::Default],
        1 => return run(DomainKind::Interval, Precision::Fast).map(drop),
        _ => {
            let dense = run(DomainKind::DenseOctagon, Precision::Fast)?;
            let is_alike = (invariants(&dense), statuses(&dense)) == (invariants(&lower), statuses(&lower));
            let has_reals = source.text().contains("real")
                || lower.program.exprs.iter().any(|expr| expr.ty == crate::program::Type::Real);
            return if is_alike || has_reals {
                Ok(())
            } else {
                Err(format!("seed {seed}: sparse and dense differ\n{}", source.text()))
            };
        }
    };
    for &precision in levels {
        let higher = run(DomainKind::Octagon, precision)?;
        if statuses(&lower)
            .iter()
            .zip(statuses(&higher))
            .any(|(lower, higher)| lower.holds() && !higher.holds())
        {
            return Err(format!("seed {seed}: {precision:?} loses a check\n{}", source.text()));
        }
        lower = higher;
    }
    Ok(())
}

#[test]
fn random_programs_never_contradict_the_analysis() {
    let faults: Vec<_> = with_deep_stack(|| seeds().filter_map(|seed| examine(seed).err()).take(3).collect());
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// In a whole plan, the later attempts see only what the earlier ones leave, and no check that a walk fails.
#[test]
fn each_attempt_alone_never_contradicts_a_run() {
    let plans: Vec<Plan> = Plan::DEFAULT.each_alone();
    let options: Options = Options::new().precision(Precision::Fast).seek_failures(false).explain(false);
    let mut successes: usize = 0;
    for seed in seeds() {
        let source: Source = random_program(seed);
        let mut report: Report = analyze(&source, &options).unwrap();
        let mut watch = Watch::new(Default::default(), None);
        let turn: usize = Pcg32::seed_from_u64(seed).random_range(0..=plans.len());
        with_deep_stack(|| {
            match plans.get(turn) {
                Some(plan) => drop(report.escalate(plan, &mut watch).unwrap()),
                None => report.prove(&report.open_checks(), &crate::prover::Plan::DEFAULT, &watch).unwrap(),
            }
            if !report.stats.methods.is_empty() {
                assert_eq!(contradiction(&report), None, "seed {seed}, attempt {turn}:\n{}", source.text());
                successes += 1;
            }
        });
    }
    assert!(successes > seeds().count() / 30, "only {successes} attempts proved anything");
}

/// Such programs are rare among the others: the same few elements, read and changed in every way.
#[test]
fn revisited_elements_never_contradict_a_run() {
    const STATEMENTS: [&str; 16] = [
        "a[i] = x;",
        "a[j] = a[i] + 1;",
        "a[i + 1] = 2;",
        "a[1] = 3;",
        "b[j] = 4;",
        "a[i]++;",
        "x = a[i];",
        "x = a[i + 1] - a[j];",
        "x = a[i] + bump(b, j) - a[i];",
        "i = j;",
        "i = 1 - i;",
        "havoc j; assume 0 <= j && j < 3;",
        "if a[i] > a[j] { j = i; }",
        "while * { a[j] = a[j] - 1; }",
        "int a[3];",
        "assume a[i] >= 0;",
    ];
    let mut shown = 0;
    for seed in seeds() {
        let mut rng = Pcg32::seed_from_u64(seed);
        let body: Vec<_> = (0..8).filter_map(|_| STATEMENTS.choose(&mut rng).copied()).collect();
        let text = format!(
            "fn bump(int c[], int k) -> int {{ c[k] += 5; return 0; }}
             fn f(int a[], int b[], int i, int j) {{ int x = 1; {} skip; }}
             int p[3], q[3]; f(p, {}, rand(0, 1), rand(0, 2));",
            body.join(" "),
            if seed.is_multiple_of(2) { "p" } else { "q" },
        );
        let report =
            analyze(&Source::new("elements", &text), &Options::new().precision(Precision::Fast)).unwrap();
        assert_eq!(with_deep_stack(|| contradiction(&report)), None, "{text}");
        shown += u64::from(invariants(&report).iter().any(|invariant| invariant.contains("a[i]")));
    }
    assert!(shown > seeds().count() as u64 / 2);
}
