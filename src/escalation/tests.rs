use super::budget::Purse;
use super::method::Method;
use super::polyhedra::{Polyhedra, Seeded};
use super::slice::live_variables;
use super::*;
use crate::cfg::lower;
use crate::generate::{Family, Generator};
use crate::program::Source;
use crate::syntax;

fn parsed(text: &str) -> (Program, Cfg, Vec<Layout>) {
    let program: Program = syntax::parse(&Source::new("test", text)).unwrap().program;
    let (cfg, layouts) = lower(&program, FunctionId::TOP_LEVEL, &|_| true);
    (program, cfg, layouts)
}

fn all_checks(program: &Program) -> Vec<CheckId> {
    let mut checks: Vec<CheckId> = (0..program.checks.len() as u32).map(CheckId).collect();
    checks.sort_by_key(|check| program[*check].span.start);
    checks
}

/// For each check in source order, whether `plan` alone proves it, and whether it was cut short.
pub(super) fn fates(plan: &Plan, text: &str) -> Vec<(bool, bool)> {
    fates_knowing(plan, text, &|_, _| Vec::new())
}

fn fates_knowing(plan: &Plan, text: &str, known: Known<'_>) -> Vec<(bool, bool)> {
    let (program, cfg, layouts) = parsed(text);
    let checks: Vec<CheckId> = all_checks(&program);
    let mut watch = Watch::new(Default::default(), None);
    let subject = Subject { program: &program, cfg: &cfg, layouts: &layouts, known, keeps_states: false };
    let escalated = escalate(plan, subject, &checks, &mut watch).unwrap();
    let closed: Vec<CheckId> = escalated
        .successes
        .iter()
        .flat_map(|(_, success)| &success.closed)
        .map(|(check, _)| *check)
        .collect();
    checks.iter().map(|check| (closed.contains(check), escalated.cut_short.contains(check))).collect()
}

/// A plan of one attempt.
pub(super) fn plan_of(method: &'static dyn Method, is_shared: bool, budget: u64) -> Plan {
    let reaches: &[Reach] = Vec::leak(vec![Reach { variables: 100, has_contents: true, is_shared }]);
    let purse = Purse { name: "test", per_attempt: budget, per_element: 0, per_variable: budget };
    Plan { attempts: Vec::leak(vec![Attempt { method, reaches, purse }]) }
}

const SPLIT: Polyhedra =
    Polyhedra { peeled: 1, entries: 4, paths: 6, delay: 1, is_rough: false, branches: 6, goals: 4 };

#[test]
fn hard_checks_take_nothing_from_an_unrelated_one() {
    let hard = |n: u32| {
        let each = |part: &dyn Fn(u32) -> String| (6 * n..6 * n + 6).map(part).collect::<String>();
        let set = each(&|k| format!("int p{k}; f{k} = 0; if p{k} != 0 {{ f{k} = 1; }}"));
        let test = each(&|k| format!("if p{k} != 0 && f{k} != 1 {{ e{n} = 1; }}"));
        format!("e{n} = 0; {set} while * {{ {test} }} assert e{n} == 0;")
    };
    let text: String = (0..5).map(hard).collect::<String>() + "x = 1; while * { x += 2; } assert x != 10;";
    let mut expected: Vec<(bool, bool)> = vec![(false, true); 5];
    expected.push((true, false));
    assert_eq!(fates(&plan_of(&SPLIT, false, 500_000), &text), expected);
}

#[test]
fn a_check_that_no_budget_would_prove_is_not_cut_short() {
    assert_eq!(fates(&Plan::DEFAULT, "x = rand(0, 9); assert x != 5;"), [(false, false)]);
}

#[test]
fn a_seeded_fact_ends_where_its_variable_gets_an_unknown_value() {
    // Every variable is positive at the loop's head, but the slice has no room to see that of `x`.
    let known = |_, vars: &[Var]| vars.iter().map(|var| var.at_least(1)).collect();
    let wide: String = Vec::from_iter((0..120).map(|k| format!("u{k}"))).join(" + ");
    let start: String = wide.replace(" +", " = 1;") + " = 1;";
    for (change, is_proved) in [("", true), ("havoc x;", false), (&format!("x = {wide} - 999;"), false)] {
        let text = format!("{start} x = {wide}; y = 1; while * {{ y++; }} {change} assert x + y >= 2;");
        let plan: Plan = plan_of(&Seeded(SPLIT), false, 50_000_000);
        assert_eq!(fates_knowing(&plan, &text, &known)[0].0, is_proved, "{change}");
    }
}

#[test]
fn forgetting_dead_variables_leaves_the_same_ones_live() {
    for seed in 0..60 {
        let text: String = Generator::new(Family::Random).whole_language(true).variables(4).seed(seed).text();
        let (_, cfg, _) = parsed(&text);
        for (before, after) in cfg.routines.iter().zip(&slice::without_dead_variables(cfg.clone()).routines) {
            assert_eq!(live_variables(before), live_variables(after), "{text}");
        }
    }
}

/// The work of selecting, and the size of the slice, for the middle one of `count` like parts.
fn slicing_work(part: fn(usize) -> String, count: usize) -> (u64, u64) {
    let text: String =
        "int p; fn id(int v) -> int { return v; }".to_owned() + &(0..count).map(part).collect::<String>();
    let (program, cfg, layouts) = parsed(&text);
    let checks: Vec<CheckId> = all_checks(&program);
    let index = Index::new(&cfg, &layouts, &checks);
    let reach = Reach { variables: 16, has_contents: false, is_shared: false };
    let Selected { selection, steps, .. } = select(&index, checks[count / 2], reach, &|_| false);
    let slice =
        Slice::new(&index, &PointRanks::new(&program, &index), &selection.unwrap(), &vec![true; count]);
    (steps, slice.size)
}

#[test]
fn a_slice_does_not_grow_with_the_code_around_it() {
    let parts: [fn(usize) -> String; 4] = [
        |k| format!("x{k} = 1; while * {{ x{k} += 2; }} assert x{k} != 4;"),
        |k| format!("fn f{k}(int x) {{ z = x + x; assert z - x == x; }} f{k}(p);"),
        |k| format!("x{k} = rand(0, 9); assert id(x{k}) + p == p + x{k};"),
        |k| format!("x{k} = 2 * p; if x{k} == 1 {{ assert false; }}"),
    ];
    for part in parts {
        assert_eq!(slicing_work(part, 50), slicing_work(part, 500), "{}", part(0));
    }
}
