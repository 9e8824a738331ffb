//! `analyze compare`, and the domains that it compares.

use crate::support::{FALSE, PROVED, pipe};

#[test]
fn each_domain_alone_proves_what_it_can_express() {
    let domains: [&str; 7] = ["sign", "constant", "congruence", "interval", "zone", "octagon", "polyhedra"];
    for (text, able) in [
        ("x = 1; while * { x += 3; } assert x > 0;", "sign interval zone octagon polyhedra"),
        (
            "x = 7; while * { x = 14 - x; } assert x == 7;",
            "constant congruence interval zone octagon polyhedra",
        ),
        ("x = 1; while * { x += 2; } assert x != 10;", "congruence"),
        ("x = rand(0, 5); assert x <= 5;", "interval zone octagon polyhedra"),
        ("int x; y = x + rand(0, 3); assert y <= x + 3;", "zone octagon polyhedra"),
        ("int x; y = rand(0, 3) - x; assert x + y <= 3;", "octagon polyhedra"),
        ("int x; y = 2 * x + rand(0, 3); assert y <= 2 * x + 3;", "polyhedra"),
    ] {
        let proving = domains
            .into_iter()
            .filter(|domain| pipe(&format!("--domain {domain} --precision fast -"), text).status == 0);
        assert_eq!(proving.collect::<Vec<_>>().join(" "), able, "{text}");
        let table = pipe("compare -", text);
        let row: String = format!("  proved       {}\n", able.replace(' ', ", "));
        assert!(table.status == 0 && table.stdout.contains(&row), "{table:?}");
    }
}

#[test]
fn the_table_has_invariants_verdicts_and_times() {
    let table: String = pipe("compare --domains sign,interval -", PROVED).stdout;
    let (findings, totals) = table.split_once("domain ").unwrap();
    let expected = "loop 2:1: while i < 10\n  sign         0 <= i\n  interval     0 <= i && i <= 10\n\n\
        check 5:1: assert i == 10\n  proved       interval\n  unknown      sign\n\n";
    assert_eq!(findings, expected);
    let words: Vec<&str> = totals.lines().nth(2).unwrap().split_whitespace().collect();
    assert!(matches!(words[..], ["interval", "1", "0", "0", "0", _, "ms"]), "{totals}");
}

#[test]
fn the_status_tells_whether_some_domain_proves_each_check() {
    let statuses = [
        ("--domains sign", PROVED),
        ("--domains sign --precision default", PROVED),
        ("", FALSE),
        ("", "x = ;"),
        ("--timeout 1e-9", PROVED),
    ];
    assert_eq!(
        statuses.map(|(flags, text)| pipe(&format!("compare {flags} -"), text).status),
        [1, 0, 1, 2, 3]
    );
}

#[test]
fn unrolling_follows_a_short_loop_exactly() {
    let text = "x = 1; for (i = 0; i < 3; i++) { x *= 2; } assert x == 8;";
    let status = |rounds: u32| pipe(&format!("--domain constant --unroll {rounds} -"), text).status;
    assert_eq!([0, 2, 4].map(status), [1, 1, 0]);
}
