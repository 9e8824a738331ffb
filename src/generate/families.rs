//! The families of a fixed shape. Each ends by asserting something of all its variables, so that
//! none can be dropped as dead.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::listing::{Listing, emit};

pub(super) fn independent(variables: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, pairs) = (Listing::default(), (variables / 2).max(1));
    for k in 0..pairs {
        emit!(out, "n{k} = rand(1, {});", rng.random_range(10..1000));
        emit!(out, "i{k} = 0;\n while i{k} < n{k} {{\n i{k} = i{k} + 1;\n }}");
    }
    (0..pairs).for_each(|k| emit!(out, "assert i{k} == n{k};"));
    out
}

pub(super) fn controller(variables: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, limiters) = (Listing::default(), (variables / 4).max(1));
    for k in 0..limiters {
        emit!(out, "cap{k} = rand(1, {});", rng.random_range(50..=500));
        ["level", "seen", "step"].iter().for_each(|name| emit!(out, "{name}{k} = 0;"));
    }
    out.add("while * {");
    for k in 0..limiters {
        let [cap, level, seen, step] = ["cap", "level", "seen", "step"].map(|name| format!("{name}{k}"));
        emit!(out, "{step} = rand(-5, 5);\n {level} = {level} + {step};");
        emit!(out, "if {level} > {cap} {{\n {level} = {cap};\n }}");
        emit!(out, "if {level} < 0 {{\n {level} = 0;\n }}");
        emit!(out, "if {level} > {seen} {{\n {seen} = {level};\n }}");
    }
    out.add("}");
    for k in 0..limiters {
        emit!(out, "assert 0 <= level{k} && level{k} <= seen{k} && seen{k} <= cap{k} && step{k} <= 5;");
    }
    out
}

pub(super) fn star(variables: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, indices) = (Listing::default(), variables.max(2) - 1);
    out.add("n = rand(10, 100000);");
    for k in 0..indices {
        emit!(out, "i{k} = {};", rng.random_range(0..=5));
        emit!(out, "while i{k} < n && nondet() > 0 {{\n i{k} = i{k} + 1;\n }}");
    }
    (0..indices).for_each(|k| emit!(out, "assert 0 <= i{k} && i{k} <= n;"));
    out
}

pub(super) fn clusters(variables: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, groups) = (Listing::default(), (variables / 8).max(1));
    for group in 0..groups {
        let names: [String; 8] = std::array::from_fn(|k| format!("g{group}_{k}"));
        emit!(out, "{} = rand(2, {});", names[0], rng.random_range(20..1000));
        names[1..].iter().for_each(|name| emit!(out, "{name} = 0;"));
        let [size, outer, inner, mut members @ ..] = names;
        emit!(out, "while {outer} < {size} {{\n {inner} = 0;\n while {inner} < {outer} {{");
        for _ in 0..3 {
            members.shuffle(rng);
            let [a, b, c, ..] = &members;
            let [first, second] = [a, c].map(|own| [&inner, &outer, own][rng.random_range(0..3)]);
            emit!(out, "if {a} < {b} {{\n {c} = {first};\n }} else {{\n {a} = {second};\n }}");
        }
        emit!(out, "{inner} = {inner} + 1;\n }}\n {outer} = {outer} + 1;\n }}");
    }
    for group in 0..groups {
        (1..8).for_each(|k| emit!(out, "assert 0 <= g{group}_{k} && g{group}_{k} <= g{group}_0;"));
    }
    out
}

pub(super) fn clique(variables: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, last) = (Listing::default(), variables.max(2) - 1);
    out.add("x0 = nondet();");
    (1..=last).for_each(|k| emit!(out, "x{k} = x{} + rand(1, {});", k - 1, rng.random_range(2..10)));
    out.add("while * {");
    for k in 1..last {
        emit!(out, "if * {{\n x{k} = nondet();\n assume x{} < x{k} && x{k} < x{};\n }}", k - 1, k + 1);
    }
    out.add("}");
    (1..=last).for_each(|k| emit!(out, "assert x{} < x{k};", k - 1));
    out
}
