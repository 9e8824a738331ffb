//! ACSL comments.

use lang_c::ast::{BlockItem, Constant, Expression, ExternalDeclaration, Statement};
use lang_c::span::Node;

use super::unit;
use crate::c::text::{HintKind, Unit};

fn prefix_form(term: &Node<Expression>) -> String {
    let list = |head: String, operands: &[&Node<Expression>]| {
        let operands: Vec<String> = operands.iter().map(|operand| prefix_form(operand)).collect();
        format!("{head}({})", operands.join(", "))
    };
    match &term.node {
        Expression::Identifier(it) => it.node.name.clone(),
        Expression::Constant(it) => match &it.node {
            Constant::Integer(integer) => integer.number.to_string(),
            other => format!("{other:?}"),
        },
        Expression::UnaryOperator(it) => list(format!("{:?}", it.node.operator.node), &[&it.node.operand]),
        Expression::BinaryOperator(it) => {
            list(format!("{:?}", it.node.operator.node), &[&it.node.lhs, &it.node.rhs])
        }
        Expression::Member(it) => list(it.node.identifier.node.name.clone(), &[&it.node.expression]),
        Expression::Call(it) => {
            list(prefix_form(&it.node.callee), &it.node.arguments.iter().collect::<Vec<_>>())
        }
        Expression::Conditional(it) => {
            list("If".into(), &[&it.node.condition, &it.node.then_expression, &it.node.else_expression])
        }
        other => panic!("no clause gives {other:?}"),
    }
}

#[test]
fn conditions_become_expressions_of_c() {
    for (condition, tree) in [
        ("0 <= i < N", "LogicalAnd(LessOrEqual(0, i), Less(i, 8))"),
        ("a ==> b ==> \\false", "LogicalOr(Negate(a), LogicalOr(Negate(b), 0))"),
        ("a <==> b || c", "Equals(Negate(a), Negate(LogicalOr(b, c)))"),
        ("named: \\result == -p->x * \\at(n, Pre)", "Equals(\\result, Multiply(Minus(x(p)), \\old(n)))"),
        ("a ? b[1] : \\max(c, 2)", "If(a, Index(b, 1), \\max(c, 2))"),
        ("\\forall integer k; 0 <= k < n ==> a[k]", "\\forall(k, 0, n, Index(a, k))"),
        (
            "\\forall int k; k > m && n >= k && p ==> q",
            "\\forall(k, Plus(m, 1), Plus(n, 1), LogicalOr(Negate(p), q))",
        ),
        ("\\exists integer k; 0 <= k < n && p", "Negate(\\forall(k, 0, n, Negate(p)))"),
        ("\\forall integer i, j; 0 <= i < j < n ==> p", "\\forall(i, 0, n, \\forall(j, Plus(i, 1), n, p))"),
    ] {
        let unit: Unit = unit(&format!("#define N 8\n/*@ ensures\n  @ {condition};\n  @*/ int f(void);"));
        let [hint] = unit.hints_before(unit.tree.0[0].span) else {
            panic!("{condition}: {:?}", unit.warnings)
        };
        assert_eq!(prefix_form(&hint.condition), tree);
    }
}

#[test]
fn each_clause_belongs_to_what_follows_it() {
    let text: &str = "#include <assert.h>\n//@ requires n > 0;\n//@ assigns \\nothing; ensures \\true;\nf(n) {\n\
        /*@ loop invariant n >= 0; loop assigns n; */ while (n) n--;\n//@ assert (n == 0);\n}";
    let unit: Unit = unit(text);
    let clauses = |span| -> Vec<(HintKind, &str, &str)> {
        let hints = unit.hints_before(span).iter();
        hints
            .map(|it| (it.kind, &text[it.span.range()], &text[unit.span(it.condition.span).range()]))
            .collect()
    };
    let ExternalDeclaration::FunctionDefinition(function) = &unit.tree.0[1].node else { panic!() };
    let Statement::Compound(body) = &function.node.statement.node else { panic!() };
    let body: &[Node<BlockItem>] = body;
    let contract =
        [(HintKind::Requires, "requires n > 0", "n > 0"), (HintKind::Ensures, "ensures \\true", "\\true")];
    assert_eq!(clauses(function.span), contract);
    assert_eq!(clauses(body[0].span), [(HintKind::Invariant, "loop invariant n >= 0", "n >= 0")]);
    assert_eq!(clauses(body[1].span), [(HintKind::Assert, "assert (n == 0)", "(n == 0)")]);
    assert!(unit.warnings.is_empty());
}

#[test]
fn a_clause_that_is_not_understood_gets_a_warning() {
    for body in [
        "//@ loop variant n;\n while (n);",
        "//@ loop invariant n;\n n = 0;",
        "n = /*@ assert n; */ 0;",
        "//@ assert \\valid(p);\n",
        "//@ assert (char)n == 0;\n",
        "//@ assert n++;\n",
        "//@ assert f(n);\n",
        "//@ assert \\forall integer k; k < n ==> k;\n",
        "//@ requires n;\n",
        "} //@ assert n;\n void g() {",
        "} /*@ behavior b: assumes n; ensures n; */ void g() {",
    ] {
        let unit: Unit = unit(&format!("void f(int n) {{ {body} }}"));
        let messages: Vec<&str> = unit.warnings.iter().map(|warning| warning.message()).collect();
        assert_eq!(messages, ["this ACSL clause is ignored"], "{body}");
    }
}
