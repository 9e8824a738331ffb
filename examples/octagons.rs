//! Octagons alone: `cargo run --example octagons`.

use sparse_octagons::{Interval, Names, Number, Octagon, Var};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut names: Names<&str> = Names::new();
    let start: Var = names.int("start")?;
    let end: Var = names.int("end")?;
    let deadline: Var = names.int("deadline")?;

    // A task starts after time 9, takes 3 to 5 units, and must end before a deadline.
    let mut plan = Octagon::from_iter([start.at_least(9), deadline.at_most(20)]);
    plan.assign_within(end, start, &Interval::between(3, 5));
    plan.assume(end.below(deadline));
    for constraint in plan.constraints() {
        println!("{}", names.show(&constraint));
    }
    println!("so it starts in {}", plan.bounds(start));
    assert_eq!(plan.bounds(start), Interval::between(9, 16));

    let late = Octagon::from_iter([start.at_least(17)]);
    assert!(plan.meet(&late).is_empty());

    // Forgetting a variable keeps what it implied about the others.
    plan.forget(end);
    assert!(plan.entails((deadline - start).at_least(4)));
    plan.rename(&[(deadline, end)])?;
    assert_eq!(plan.variables(), [start, end]);

    // Reals are exact, and a strict bound stays strict.
    let share: Var = names.real("share")?;
    let third: Number = "1/3".parse()?;
    let small = Octagon::from_iter([(3 * share).below(1)]);
    println!("a share lies in {}", small.bounds(share));
    assert!(small.entails(share.differs_from(third)));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
