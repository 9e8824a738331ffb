//! The families that imitate ordinary code. Each repeats one piece `count` times, at least twice.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::listing::{Listing, emit};

/// A listing that begins by giving `n` a positive value.
fn with_length(rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    emit!(out, "n = rand(1, {});", rng.random_range(100..100_000));
    out
}

pub(super) fn temporaries(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    emit!(out, "t0 = rand(0, {});", rng.random_range(10..1000));
    for k in 1..count {
        let source = k.saturating_sub(rng.random_range(1..=3));
        emit!(out, "t{k} = t{source} + {};", rng.random_range(0..=4));
        if k % 8 == 0 || k == count - 1 {
            emit!(out, "assert t0 <= t{k};");
        }
    }
    out
}

pub(super) fn lockstep(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, gap) = (with_length(rng), rng.random_range(1..=8));
    for k in 0..count {
        emit!(out, "p{k} = {};", k * gap);
    }
    out.add("for (i = 0; i < n; i++) {");
    for k in 0..count {
        emit!(out, "p{k}++;");
    }
    out.add("}");
    for k in 0..count {
        emit!(out, "assert p{k} == n + {};", k * gap);
    }
    out
}

pub(super) fn counters(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = with_length(rng);
    for k in 0..count {
        emit!(out, "for (i{k} = 0; i{k} < n; i{k}++) {{\n skip;\n }}");
    }
    emit!(out, "assert i0 == i{};", count - 1);
    out
}

pub(super) fn buffers(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = with_length(rng);
    for k in 0..count {
        emit!(out, "int a{k}[n];");
    }
    for k in 0..count {
        let value = if k == 0 { "0".to_owned() } else { format!("a{}[i] + 1", k - 1) };
        emit!(out, "for (i = 0; i < n; i++) {{\n a{k}[i] = {value};\n }}");
    }
    out
}

pub(super) fn modes(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    for opening in ["if * {", "} else {"] {
        out.add(opening);
        for k in 0..count {
            emit!(out, "s{k} = {};", rng.random_range(0..100));
        }
    }
    out.add("}");
    for k in 0..count {
        emit!(out, "assert 0 <= s{k} && s{k} < 100;");
    }
    out
}

pub(super) fn events(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, first_code) = (Listing::default(), rng.random_range(0..1000));
    out.add("total = 0;");
    for k in 0..count {
        emit!(out, "c{k} = 0;");
    }
    out.add("while * {\n event = nondet();");
    for k in 0..count {
        emit!(out, "if event == {} {{\n c{k}++;\n total++;\n }}", first_code + k);
    }
    out.add("}");
    for k in 0..count {
        emit!(out, "assert c{k} <= total;");
    }
    out
}

pub(super) fn guarded(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, limit) = (Listing::default(), rng.random_range(280..320));
    for k in 0..count {
        emit!(out, "v{k} = rand(0, 1000);");
    }
    for _ in 0..count {
        let first = rng.random_range(0..count);
        let second = (first + rng.random_range(1..count)) % count;
        emit!(out, "if v{first} > v{second} + {limit} {{\n return;\n }}");
        emit!(out, "assert v{first} - v{second} <= {limit};");
    }
    out
}

pub(super) fn decimals(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    out.add("real last = 0, older = 0, next, input;");
    out.add("while * {\n havoc input;\n assume -1 <= input && input <= 1;");
    for _ in 0..count {
        let (gain, damping) = (rng.random_range(70..=91), rng.random_range(130..=240));
        emit!(out, "next = 0.{gain} * last - 0.{damping} * older + 0.013 * input;");
        out.add("older = last;\n last = next;");
    }
    out.add("assert input <= 1;\n }");
    out
}

pub(super) fn ring(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    for k in 1..count {
        emit!(out, "fn f{}(int n) -> int {{\n return f{k}(n) + 1;\n }}", k - 1);
    }
    emit!(out, "fn f{}(int n) -> int {{\n if n <= 0 {{\n return 0;\n }}\n return f0(n - 1);\n }}", count - 1);
    emit!(out, "assert f0(rand(0, {})) >= 0;", rng.random_range(100..10_000));
    out
}

pub(super) fn parity(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    for k in 0..count {
        emit!(out, "x{k} = 1;\n while * {{\n x{k} += 2;\n }}");
        emit!(out, "assert x{k} != {};", 2 * rng.random_range(1..=500));
    }
    out
}

pub(super) fn routines(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    out.add("int p, q;");
    for k in 0..count {
        let offset = rng.random_range(0..100);
        emit!(out, "fn f{k}(int x, int y) {{\n z = x + y + {offset};\n assert z - x == y + {offset};\n }}");
        emit!(out, "f{k}(p, q);");
    }
    out
}

pub(super) fn callers(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let (mut out, least_limit) = (Listing::default(), rng.random_range(5..1000));
    out.add("fn twice(int k) -> int {\n r = 0;\n for (j = 0; j < k; j++) {\n r += 2;\n }\n return r;\n }");
    for k in 0..count {
        emit!(out, "k{k} = rand(0, {});\n assert twice(k{k}) == 2 * k{k};", least_limit + k);
    }
    out
}

pub(super) fn faults(count: usize, rng: &mut Pcg64Mcg) -> Listing {
    let mut out = Listing::default();
    for k in 0..count {
        emit!(out, "x{k} = rand(0, 100);\n y = 1000 / (x{k} - {});", rng.random_range(0..100));
    }
    out
}
