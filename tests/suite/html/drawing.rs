//! The shape drawn for two variables.

use super::{browse, page};

/// Each condition is assumed in a branch of its own, so the line with its number, counted from 1, ends
/// at a point where just that condition holds.
fn assuming(conditions: &[&str]) -> String {
    let branches: String =
        conditions.iter().map(|cond| format!("if * {{ assume {cond}; return; }}\n")).collect();
    page("", &format!("{branches}int x, y, t; real r, s;"))
}

const SHOW: &str = r##"
    function show(line, x, y) {
        click(line);
        press("M", { shiftKey: true });
        choose("#x", x);
        choose("#y", y);
        return text("#projection");
    }
"##;

#[test]
fn areas_match_their_conditions() {
    let page = assuming(&[
        "abs(x) <= 5 && abs(y) <= 5 && x + y <= 7 && x - y <= 7 && y - x <= 7 && -x - y <= 7",
        "x + 1 <= t && t + 2 <= y",
        "2 <= x + y && x + y <= 6",
        "x <= -3 && y >= 2",
        "x + y >= 4 && x - y >= 0",
        "true",
    ]);
    let script = r##"
        const { abs, max } = Math;
        expect(show(1, "x", "y"), "-5 <= x && x <= 5 && -5 <= y && y <= 5 && -7 <= x + y && x + y <= 7 && y <= x + 7 && x <= y + 7");
        expect(texts(".label").sort(), texts("#invariant li").sort());
        expectArea((x, y) => max(abs(x), abs(y)) <= 5 && abs(x) + abs(y) <= 7);
        expect([".side", ".label", ".unbounded", ".lattice"].map((kind) => all(kind).length), [8, 8, 0, 97]);
        expect(show(2, "x", "y"), "x <= y - 3");
        expectArea((x, y) => x + 3 <= y);
        expect(show(2, "y", "x"), "x <= y - 3");
        expectArea((y, x) => x + 3 <= y);
        expect(show(3, "x", "y"), "2 <= x + y && x + y <= 6");
        expectArea((x, y) => 2 <= x + y && x + y <= 6);
        expect(show(4, "x", "y"), "x <= -3 && 2 <= y");
        expectArea((x, y) => x <= -3 && y >= 2);
        expect([all(".side").length, all(".unbounded").length], [2, 2]);
        show(5, "x", "y");
        expectArea((x, y) => x + y >= 4 && x >= y);
        expect(show(6, "x", "y"), "true");
        expectArea(() => true);
    "##;
    browse(&page, &format!("{SHOW}{script}"));
}

#[test]
fn the_cases_of_a_disjunction_are_drawn_apart() {
    let program = "\
        if * { x = rand(1, 3); } else { x = rand(-3, -1); } y = rand(0, 4);
        skip;
        assert x != 0;";
    let script = r##"
        click(2);
        expect([all("#areas path").length, text("#invariant").includes("||")], [2, true]);
        expectArea((x, y) => 1 <= Math.abs(x) && Math.abs(x) <= 3 && 0 <= y && y <= 4);
    "##;
    browse(&page("", program), script);
}

#[test]
fn facts_that_cannot_be_drawn_get_a_remark() {
    let script = r##"
        expect([text("#invariant").includes("% 2 == 0"), isShown("#remark")], [true, true]);
        click(1);
        expect(!isShown("#remark"));
    "##;
    browse(&page("", "i = 0;\nwhile * { i += 2; }\nassert i != 7;"), script);
}

#[test]
fn flat_strict_and_extreme_shapes_are_drawn() {
    let huge = format!("x == 1{}", "0".repeat(400));
    let page = assuming(&[
        "x == 3 && y == -4",
        "0 <= x && x <= 6 && y == x + 2",
        "x + y == 1",
        "x < y && y < x",
        "0 < r && 3 * r <= 1 && 0 <= s && s < 0.25",
        "x == 123456789012345678901234567890",
        &huge,
    ]);
    let script = r##"
        const count = (kind) => all(kind).length;
        const at = (dot) => ["cx", "cy"].map((name) => Math.round(dot.getAttribute(name)));
        const pixel = (x, y) => [onAxis(".tick.across", "x", x), onAxis(".tick.up", "y", y)].map(Math.round);
        expect(show(1, "x", "y"), "x == 3 && y == -4");
        expect(all(".speck").map(at), [pixel(3, -4)]);
        show(2, "x", "y");
        expect([count(".side"), texts(".label").includes("y == x + 2")], [1, true]);
        expect([...new Set(all(".end").map(at).map(String))], [pixel(6, 8), pixel(0, 2)].map(String));
        expect([show(2, "y", "(none)"), count(".end"), count(".lattice")], ["2 <= y && y <= 8", 2, 7]);
        expect([show(3, "x", "y"), count(".side"), count(".end")], ["x + y == 1", 1, 0]);
        expect(count(".unbounded") >= 2);
        expect([show(4, "x", "y"), count("#areas path"), text(".notice")], ["false", 0, "∅ no run gets here"]);
        expect([show(5, "r", "s"), count(".side.strict")], ["0 < r && r <= 1/3 && 0 <= s && s < 0.25", 2]);
        expect(show(6, "x", "y"), "x == 123456789012345678901234567890");
        expect(text("#remark").includes("rounds"));
        expect([show(7, "x", "y").length, text(".notice")], [406, "too large to draw"]);
    "##;
    browse(&page, &format!("{SHOW}{script}"));
}

#[test]
fn a_violated_check_shows_its_safe_region_and_its_failing_point() {
    let program =
        "n = rand(1, 6);\nint a[n];\nother = 1;\ni = rand(0, n);\na[i] = other;\nassert i != 2 * n - 3;\n";
    let script = r##"
        const pixel = (x, y) => new DOMPoint(onAxis(".tick.across", "x", x), onAxis(".tick.up", "y", y));
        const isSafe = (x, y) => one("#safe .area").isPointInFill(pixel(x, y));
        const value = (name) => Number(text("#checks").split(`${name} = `)[1].match(/^\d+/));
        expect([selectedLine(), axes(), text("#safe-key")], [5, ["len(a)", "i"], "safe: 0 <= i && i < len(a)"]);
        expect([isSafe(4, 2.5), isSafe(4, 3.5), isSafe(4, -0.3)], [true, false, false]);
        expect([one("#failure").isPointInStroke(pixel(value("len(a)"), value("len(a)"))), isShown("#failure-key")], [true, true]);

        // With another variable on an axis, the picture would not tell where the check passes.
        choose("#x", "other");
        expect([all("#safe *").length, isShown("#safe-key")], [0, false]);
        choose("#x", "n");
        click(6);
        expect([all("#safe .gap").length, texts(".inputs button")], [1, ["line 1", "line 4"]]);
        all(".inputs button")[1].click();
        expect([selectedLine(), isShown("#failure-key"), isShown("#area-key")], [4, false, true]);
    "##;
    browse(&page("", program), script);
}
