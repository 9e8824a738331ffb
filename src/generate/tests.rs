use std::collections::BTreeSet;

use super::{Family, Generator};
use crate::concrete::tests::parse;
use crate::concrete::{Outcome, RunOptions, hold_against_runs, run};
use crate::limits::with_deep_stack;
use crate::program::{CheckKind, Cond, ExprKind, FunctionId, Program, StmtId, StmtKind};

const COUNTED_IN_VARIABLES: [Family; 6] =
    [Family::Independent, Family::Controller, Family::Star, Family::Clusters, Family::Clique, Family::Random];

fn small_random(seed: u64) -> Generator {
    Generator::new(Family::Random).whole_language(true).variables(3 + seed as usize % 4).seed(seed)
}

fn outcomes(program: &Program, runs: u64) -> impl Iterator<Item = Outcome> {
    (0..runs).map(|seed| {
        run(program, FunctionId::TOP_LEVEL, &RunOptions::default().seed(seed).steps(20_000)).outcome
    })
}

fn nesting(program: &Program, block: &[StmtId]) -> u8 {
    let depth = |&statement: &StmtId| match &program[statement].kind {
        StmtKind::If { then, otherwise, .. } => (1 + nesting(program, then)).max(nesting(program, otherwise)),
        StmtKind::Loop { body, .. } => 1 + nesting(program, body),
        _ => 0,
    };
    block.iter().map(depth).max().unwrap_or(0)
}

#[test]
fn families_parse_from_their_names() {
    for family in Family::ALL {
        assert_eq!(family.to_string().parse(), Ok(*family));
    }
    let message = "Star".parse::<Family>().unwrap_err().to_string();
    assert!(message.starts_with("`Star` is not a family; the families are independent, controller, star, "));
    assert!(message.ends_with(", callers, faults"));
}

#[test]
fn every_size_gives_a_program_whose_checks_hold() {
    for &family in Family::ALL.iter().filter(|family| **family != Family::Faults) {
        let sizes: Vec<usize> = if COUNTED_IN_VARIABLES.contains(&family) {
            (0..=17).chain([64]).collect()
        } else {
            vec![0, 3, 9]
        };
        for variables in sizes {
            let text = Generator::new(family).variables(variables).seed(variables as u64).text();
            let program = parse(&text);
            assert!(family == Family::Random || !program.checks.is_empty(), "{text}");
            assert!(!outcomes(&program, 20).any(|outcome| matches!(outcome, Outcome::Failed(_))), "{text}");
        }
    }
}

#[test]
fn programs_have_the_variables_asked_for() {
    for family in COUNTED_IN_VARIABLES {
        let program = parse(&Generator::new(family).variables(400).text());
        assert_eq!(program[FunctionId::TOP_LEVEL].symbols.len(), 400, "{family}");
    }
}

#[test]
fn the_seed_alone_decides_the_text() {
    for &family in Family::ALL {
        let generator = Generator::new(family).seed(5);
        assert_eq!(generator.text(), generator.text());
        assert_ne!(generator.text(), generator.seed(6).text());
    }
}

#[test]
fn plain_random_assertions_are_true() {
    for seed in 0..400 {
        let generator = Generator::new(Family::Random).variables(2 + seed as usize % 9).seed(seed);
        let text = generator.depth(seed as u8 % 4).density((seed % 5) as f64 / 4.0).text();
        let failed = outcomes(&parse(&text), 12).any(|outcome| matches!(outcome, Outcome::Failed(_)));
        assert!(!failed, "{text}");
    }
}

#[test]
fn random_programs_nest_as_deep_as_asked_and_grow_linearly() {
    for depth in [0, 1, 2, 5, 30] {
        let text = Generator::new(Family::Random).variables(6).depth(depth).text();
        let program = parse(&text);
        assert_eq!(nesting(&program, &program[FunctionId::TOP_LEVEL].body), depth);
        assert!(text.lines().count() <= 40 + 12 * usize::from(depth));
    }
}

#[test]
fn density_sets_how_many_lines_relate_variables() {
    let relating = |density| {
        let text = Generator::new(Family::Random).variables(300).density(density).text();
        let names = |line: &str| {
            line.split(|c: char| !c.is_alphanumeric())
                .filter(|word| word.starts_with('x'))
                .collect::<BTreeSet<_>>()
                .len()
        };
        text.lines().filter(|line| !line.contains("||") && !line.contains("&&") && names(line) > 1).count()
    };
    assert_eq!([0.0, -1.0, f64::NAN].map(relating), [0; 3]);
    assert!(0 < relating(0.2) && 2 * relating(0.2) < relating(1.0));
    assert_eq!(relating(7.0), relating(1.0));
}

#[test]
fn whole_language_programs_type_check_and_use_every_construct() {
    let mut constructs = BTreeSet::new();
    let mut note = |kind: String| {
        constructs.insert(kind.split(|c: char| !c.is_alphabetic()).next().map(str::to_owned));
    };
    for seed in 0..1500 {
        let variables = if seed % 100 == 0 { 90 } else { seed as usize % 8 };
        let generator = small_random(seed).variables(variables).depth(seed as u8 % 5);
        let program = parse(&generator.density((seed % 3) as f64 / 2.0).text());
        program.stmts.iter().for_each(|statement| note(format!("{:?}", statement.kind)));
        for cond in &program.conds {
            note(if let Cond::Compare(comparison, ..) = cond {
                format!("{comparison:?}")
            } else {
                format!("{cond:?}")
            });
        }
        for expr in &program.exprs {
            note(match &expr.kind {
                ExprKind::Binary(operator, ..) => format!("{operator:?}"),
                ExprKind::Read(place) => format!("{place:?}"),
                kind => format!("{kind:?}"),
            });
        }
    }
    let all = "Abs Add All And Any Assert Assign Assume Break Call Constant Continue Declare Divide Either \
               Element Eq Evaluate Floor ForAll Ge Gt Halt If Index Labelled Le Leave Len Literal Loop Lt Max \
               Min Multiply Ne Negate Nondet Not Or Print PrintAll Quotient Rand Remainder Return Scalar Select \
               ShiftLeft ShiftRight Skip Subtract Xor";
    assert_eq!(constructs.into_iter().flatten().collect::<Vec<_>>().join(" "), all);
}

#[test]
fn small_random_programs_run_far_and_sometimes_fail() {
    let (mut finished, mut points, mut reached) = (0, 0, 0);
    let (mut lines, mut failed, mut asserted) = (Vec::new(), Vec::new(), 0);
    for seed in 0..300 {
        let text = small_random(seed).text();
        let program = parse(&text);
        let trivial = vec!["true".to_owned(); program.points.len()];
        let observed = with_deep_stack(|| hold_against_runs(&program, &trivial, 0..20, 20_000)).unwrap();
        finished += observed.finished;
        points += program.points.len();
        reached += observed.points.len();
        lines.push(text.lines().count());
        asserted +=
            observed.reached.iter().filter(|&&check| program[check].kind == CheckKind::Assert).count();
        failed.extend(observed.failed.iter().map(|&check| program[check].kind));
    }
    lines.sort_unstable();
    let failures = |kind| failed.iter().filter(|&&failed| failed == kind).count();
    let [assert, division, bounds] =
        [CheckKind::Assert, CheckKind::Division, CheckKind::Bounds].map(failures);
    assert!(finished > 300 * 20 * 6 / 10, "{finished} runs finished");
    assert!(reached > points * 8 / 10, "{reached} of {points} points were reached");
    assert!((10..=40).contains(&lines[150]), "the median is {} lines", lines[150]);
    assert!(asserted / 20 < assert && assert < asserted / 3, "{assert} of {asserted} assertions failed");
    assert!(division > 0 && bounds > 0);
}
