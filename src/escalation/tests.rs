use super::*;
use crate::cfg::lower;
use crate::program::Source;
use crate::syntax;

/// True, but it needs more cases than any attempt affords.
fn hard_check() -> String {
    let each = |part: fn(u32) -> String| (0..6).map(part).collect::<String>();
    let set = each(|k| format!("int p{k}; f{k} = 0; if p{k} != 0 {{ f{k} = 1; }}"));
    let test = each(|k| format!("if p{k} != 0 && f{k} != 1 {{ error = 1; }}"));
    format!("error = 0; {set} while * {{ {test} }} assert error == 0;")
}

#[test]
fn a_hard_check_leaves_enough_for_an_easy_one_after_it() {
    let text = hard_check() + "x = 1; while * { x += 2; } assert x != 10;";
    let program = syntax::parse(&Source::new("test", text)).unwrap().program;
    let (cfg, layouts) = lower(&program, FunctionId::TOP_LEVEL);
    let plan = Plan { total_loss_budget: 2 * Plan::DEFAULT.attempt_budget, ..Plan::DEFAULT };
    let mut escalation = Escalation::new(&program, &cfg, &layouts, false);
    escalation.run(&plan, &[CheckId(0), CheckId(1)], &mut Watch::new(Default::default(), None)).unwrap();
    assert!(escalation.lost_in_all >= plan.total_loss_budget);
    assert_eq!(escalation.is_open, [true, false]);
}
