//! What each domain of a course proves when it works alone in the engine.

use sparse_octagons::{
    Congruences, Constants, Domain, Intervals, Octagon, Options, Polyhedron, Signs, Source, Status, Zone,
    analyze_with,
};

/// The lines of the checks that `D` proves.
fn proved<D: Domain + Send + Sync + 'static>(name: &str, text: &str) -> Vec<usize> {
    let report = analyze_with::<D>(&Source::new(name, text), &Options::new().seek_failures(false)).unwrap();
    report
        .checks()
        .filter(|check| check.status() == Status::Proved)
        .map(|check| check.position().line)
        .collect()
}

/// Each assertion is on a path of its own, so that none is assumed for the next.
const COUNTERS: &str = "\
k = 7; x = 0; y = 10; z = 0; n = rand(1, 100); i = 0;
while i < n { i++; x += 2; y--; z += k / 2; }
if * { assert n * k > 0; halt; }
if * { assert k % 4 == 3; halt; }
if * { assert x % 2 == 0; halt; }
if * { assert i <= 100; halt; }
if * { assert i == n; halt; }
if * { assert i + y == 10; halt; }
if * { assert z == 3 * n; halt; }
";

#[test]
fn each_domain_proves_the_facts_of_its_kind() {
    assert_eq!(proved::<Signs>("a.while", COUNTERS), [3]);
    assert_eq!(proved::<Constants>("a.while", COUNTERS), [4]);
    assert_eq!(proved::<Congruences>("a.while", COUNTERS), [4, 5, 8]);
    assert_eq!(proved::<Intervals>("a.while", COUNTERS), [3, 4, 6]);
    assert_eq!(proved::<Zone>("a.while", COUNTERS), [3, 4, 6, 7]);
    assert_eq!(proved::<Octagon>("a.while", COUNTERS), [3, 4, 6, 7, 8]);
    assert_eq!(proved::<Polyhedron>("a.while", COUNTERS), [3, 4, 6, 7, 8, 9]);
}

#[test]
fn polyhedra_keep_a_relation_through_steps_that_cannot_wrap() {
    for ty in ["int", "unsigned", "long", "unsigned long"] {
        let text: String = format!(
            "int main() {{ {ty} n; if (n < 0) return 0; {ty} left = n, done = 0;\n\
             while (done < n) {{ left--; done++; }}\n\
             assert(left == 0); }}"
        );
        assert!(proved::<Polyhedron>("a.c", &text).contains(&3), "{ty}");
    }
}
