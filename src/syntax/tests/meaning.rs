//! What accepted text is taken to mean.

use super::*;

fn show(program: &Program, expr: ExprId) -> String {
    let name = |symbol: SymbolId| &program[FunctionId::TOP_LEVEL][symbol].name;
    let node = |head: &str, operands: &[ExprId]| {
        let operands: String =
            operands.iter().map(|&operand| format!(" {}", show(program, operand))).collect();
        format!("({head}{operands})")
    };
    match program[expr].kind {
        ExprKind::Literal(ref number) => number.to_string(),
        ExprKind::Read(Place::Scalar(symbol)) => name(symbol).clone(),
        ExprKind::Read(Place::Element { array, index, .. }) => node(name(array), &[index]),
        ExprKind::Negate(operand) => node("neg", &[operand]),
        ExprKind::Binary(operator, left, right) => {
            let head = match operator {
                Operator::Add => "+",
                Operator::Subtract => "-",
                Operator::Multiply => "*",
                Operator::Quotient(_) => "quot",
                Operator::Remainder(_) => "rem",
                Operator::Divide(_) => "div",
                Operator::And => "&",
                Operator::Or => "|",
                Operator::Xor => "^",
                Operator::ShiftLeft(_) => "<<",
                Operator::ShiftRight(_) => ">>",
            };
            node(head, &[left, right])
        }
        ExprKind::Nondet => node("nondet", &[]),
        ExprKind::Rand(low, high) => node("rand", &[low, high]),
        ExprKind::Abs(operand) => node("abs", &[operand]),
        ExprKind::Min(left, right) => node("min", &[left, right]),
        ExprKind::Max(left, right) => node("max", &[left, right]),
        ExprKind::Floor(operand) => node("floor", &[operand]),
        ExprKind::Len(array) => format!("(len {})", name(array)),
        ExprKind::Call(function, _) => format!("(call {})", function.index()),
        ExprKind::Select(cond, then, otherwise) => {
            node(&format!("? {}", show_cond(program, cond)), &[then, otherwise])
        }
        ExprKind::Index { index, length, .. } => node("index", &[index, length]),
        ExprKind::Wrap(..) | ExprKind::Within(..) => unreachable!("While has no machine integers"),
    }
}

fn show_cond(program: &Program, cond: CondId) -> String {
    let list =
        |parts: &[CondId]| parts.iter().map(|&part| show_cond(program, part)).collect::<Vec<_>>().join(" ");
    match &program[cond] {
        Cond::Constant(truth) => truth.to_string(),
        Cond::Either => "*".to_owned(),
        &Cond::Compare(how, left, right) => {
            format!("({how:?} {} {})", show(program, left), show(program, right))
        }
        &Cond::Not(inner) => format!("(not {})", list(&[inner])),
        Cond::All(parts) => format!("(all {})", list(parts)),
        Cond::Any(parts) => format!("(any {})", list(parts)),
        &Cond::ForAll { from, to, body, .. } => {
            format!("(forall {} {} {})", show(program, from), show(program, to), list(&[body]))
        }
    }
}

/// The value or the condition of the first statement.
fn first(text: &str) -> String {
    let program = accepted(text);
    match program[program[FunctionId::TOP_LEVEL].body[0]].kind {
        StmtKind::Assign { value, .. } => show(&program, value),
        StmtKind::Assume(cond) | StmtKind::If { cond, .. } | StmtKind::Loop { cond, .. } => {
            show_cond(&program, cond)
        }
        ref other => panic!("{other:?} has neither"),
    }
}

#[test]
fn expressions() {
    for (text, meaning) in [
        ("x = a - b - c * -d % 2;", "(- (- a b) (rem (* c (neg d)) 2))"),
        ("x = (a + b) / +c;", "(quot (+ a b) c)"),
        ("x = x - -1;", "(- x (neg 1))"),
        ("x = --a * ++b;", "(* a b)"),
        ("x = a--b * c;", "(+ a (* b c))"),
        ("x = a---b;", "(+ a (neg b))"),
        ("x = 0xfF + 007 + 0x10000000000000000;", "(+ (+ 255 7) 18446744073709551616)"),
        ("x = 0.10 / 3; real x;", "(div 1/10 3)"),
        ("x = 1 / 2; real x;", "(quot 1 2)"),
        ("x = a / 2; if * { real x, a; }", "(div a 2)"),
        ("x = floor(min(1, 2.0) / 3);", "(floor (div (min 1 2) 3))"),
        ("max = max(max, len((a))) + a[0]; int a[1];", "(+ (max max (len a)) (a 0))"),
        ("x = abs(1, 2); fn abs(int a, int b) -> int {}", "(call 1)"),
        ("f = f(f); fn f(int f) -> int { return f; }", "(call 1)"),
        ("x = a | b ^ c & d << e + f * ~g;", "(| a (^ b (& c (<< d (+ e (* f (- -1 g)))))))"),
        ("x = a * b + c >> d & e ^ f | g;", "(| (^ (& (>> (+ (* a b) c) d) e) f) g)"),
        ("x = a << b - c * d - e << f;", "(<< (<< a (- (- b (* c d)) e)) f)"),
        ("x = (a | b) * c + d;", "(+ (* (| a b) c) d)"),
        ("x = a || b ? 1 : c ? 2 : 3 + 4;", "(? (any (Ne a 0) (Ne b 0)) 1 (? (Ne c 0) 2 (+ 3 4)))"),
        ("x = 1e-3 + 2.5E+2 + 1e0 / 2 + 0x1e-3; real x;", "(- (+ (+ (+ 1/1000 250) (div 1 2)) 30) 3)"),
        ("x = m[i][j]; int m[2][3];", "(m (+ (* (index i (min 2 (len m))) 3) (index j 3)))"),
        ("x = 2 × a − b – 1;", "(- (- (* 2 a) b) 1)"),
    ] {
        assert_eq!(first(text), meaning, "{text}");
    }
}

#[test]
fn conditions() {
    for (text, meaning) in [
        (
            "assume a || b < 1 && !c && true || d;",
            "(any (Ne a 0) (all (Lt b 1) (not (Ne c 0)) true) (Ne d 0))",
        ),
        ("assume ((a >= 1) && (a - 1));", "(all (Ge a 1) (Ne (- a 1) 0))"),
        ("assume a ≤ 1 ∧ a ≥ 0 ∨ ¬(a ≠ 2);", "(any (all (Le a 1) (Ge a 0)) (not (Ne a 2)))"),
        ("assume a & 1 == 0;", "(Eq (& a 1) 0)"),
        (
            "assume a && forall k in 0..n - 1: k || b;",
            "(all (Ne a 0) (forall 0 (- n 1) (any (Ne k 0) (Ne b 0))))",
        ),
        ("assume a || !forall in in in..5: in;", "(any (Ne a 0) (not (forall in 5 (Ne in 0))))"),
        ("assume (forall k in 1..2: k) && b;", "(all (forall 1 2 (Ne k 0)) (Ne b 0))"),
        ("if (a) + b > 0 {}", "(Gt (+ a b) 0)"),
        ("if (*) skip;", "*"),
        ("if * {}", "*"),
        ("while ( * ) {}", "*"),
        ("for (;*;) {}", "*"),
        ("for (;;) {}", "true"),
    ] {
        assert_eq!(first(text), meaning, "{text}");
    }
}

#[test]
fn words_of_other_languages_are_names() {
    for name in "and or not do done then in new end fi od var main len rand iff int_ _ é 变量 x٣".split(' ')
    {
        assert_eq!(first(&format!("{name} = {name} + 1;")), format!("(+ {name} 1)"));
    }
}

#[test]
fn words_of_the_additions_are_names() {
    for name in "do global halt print print_all forall in invariant requires ensures result".split(' ') {
        let text: String = "fn W(int W) -> int requires W ensures W(W) > W { return W; } W = 1; W++; W(W); \
                            while W invariant W < W { if W { W = W; } else W = 2; } while (W) W = W * W; \
                            for (W = 0; W; W -= 1) W := 1; do { assume W; } while W; x = W ? W : W; \
                            assert forall W in W..W: W;"
            .replace('W', name);
        accepted(&text);
    }
}

#[test]
fn scopes_are_flat_and_apart() {
    let program =
        accepted("x = y; fn f(real b, int a[]) { x = b; real x; } { real x; } fn g() { x = b; } real x;");
    let symbols = |function: &Function| {
        let show = |it: &Symbol| format!("{:?} {}{}", it.ty, it.name, if it.is_array { "[]" } else { "" });
        function.symbols.iter().map(show).collect::<Vec<_>>().join(", ")
    };
    let scopes: Vec<_> = program.functions.iter().map(symbols).collect();
    assert_eq!(scopes, ["Real x, Int y", "Real b, Int a[], Real x", "Int x, Int b"]);
}

#[test]
fn points_are_in_source_order() {
    let text = "a = 1; fn f() { skip; } {; for (i = 0;; i++) { if a {} else if i { break; } } }";
    let program = accepted(text);
    let points: Vec<_> = (program.points.iter())
        .map(|point| (point.kind, point.function.0, text[point.offset as usize..].split(' ').next().unwrap()))
        .collect();
    use PointKind::*;
    assert_eq!(
        points,
        [
            (Statement, 0, "a"),
            (Statement, 1, "skip;"),
            (Statement, 0, "for"),
            (LoopHead, 0, "for"),
            (Statement, 0, "if"),
            (Statement, 0, "if"),
            (Statement, 0, "break;"),
            (Exit, 0, ""),
        ]
    );
}

#[test]
fn checks_start_at_their_position() {
    let text =
        "int a[n ]; a[(i) /**/] /= x; assert (x % 2 + x / 0.5 + x / 0 > x % (y)) ; x /= 3; x = x / -1;";
    let mut checks = accepted(text).checks;
    checks.sort_by_key(|check| check.span.start);
    let checks: Vec<_> = checks.iter().map(|check| (check.kind, &text[check.span.range()])).collect();
    use CheckKind::*;
    assert_eq!(
        checks,
        [
            (Bounds, "a[n ]"),
            (Bounds, "a[(i) /**/]"),
            (Division, "/= x"),
            (Assert, "assert (x % 2 + x / 0.5 + x / 0 > x % (y))"),
            (Division, "/ 0"),
            (Division, "% (y)"),
            (Division, "/ -1"),
        ]
    );
}

#[test]
fn comments_are_found() {
    let text = "x = 1 / 2; // a /* b\r\n/*/ // c\n **/ //d\r//";
    let found: Vec<_> = comments(&source(text)).iter().map(|span| &text[span.range()]).collect();
    assert_eq!(found, ["// a /* b", "/*/ // c\n **/", "//d", "//"]);
}
