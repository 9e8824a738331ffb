//! `--format html`, mostly as a reader sees it in a browser.

mod browser;
mod drawing;

use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Format, Options, Presentation, Printer, Source, analyze};

use self::browser::browse;
use crate::support::{FALSE, Folder, PROVED, UNKNOWN, pipe};

const COUNTERS: &str = "\
x = 0;
y = 0;
while x < 10 && y < 8 {
    x++;
    if * { y++; }
}

z = x;
assert y <= x;
";

fn page(flags: &str, program: &str) -> String {
    let finished = pipe(&format!("--format html {flags} -"), program);
    assert!(finished.status <= 1, "{}", finished.stderr);
    finished.stdout
}

#[test]
fn a_printer_refuses_a_second_page() {
    let report = analyze(&Source::new("proved.while", PROVED), &Options::new()).unwrap();
    let (mut printer, mut second) = (Printer::new(Presentation::new(Format::Html)), Vec::new());
    printer.add(&report, std::io::sink()).unwrap();
    assert_eq!(printer.add(&report, &mut second).unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
    assert!(second.is_empty());
}

#[test]
fn the_page_refers_to_nothing_outside_and_never_varies() {
    let first = page("", PROVED);
    assert!(first.starts_with("<!DOCTYPE html>"));
    for reference in ["http:", "https:", "src=", "href=", "url(", "@import"] {
        assert!(!first.contains(reference), "{reference}");
    }
    assert_eq!(first, page("", PROVED));
}

#[test]
fn several_files_are_refused() {
    let folder = Folder::with(&[("a.while", PROVED), ("b.while", PROVED)]);
    let finished = folder.analyze("--format html --output page.html a.while b.while");
    assert_eq!(finished.status, 2);
    assert!(finished.stderr.contains("an HTML page shows one file"), "{}", finished.stderr);
    assert_eq!(folder.names(), ["a.while", "b.while"]);
}

#[test]
fn checks_are_told_apart_without_colour_and_explained() {
    let program = format!("{UNKNOWN}{FALSE}/* é😀 */ assert x < 10;");
    let script = r##"
        expect(texts("#tally button"), ["✗ 1 violated", "? 1 unknown", "✓ 1 proved", "∅ 1 unreachable"]);
        expect(texts(".row:has(mark) .sign"), ["?", "∅", "✗", "✓"]);
        expect(texts("mark"), ["assert", "assert", "assert", "assert"]);
        expect(new Set(all("mark").map((mark) => getComputedStyle(mark).textDecorationStyle)).size, 4);

        expect(selectedLine(), 2);
        expect(text("#checks").includes("in the call outer(rand(1, 1000000000000)) on line 6"));
        press("n");
        expect(selectedLine(), 8);
        expect(text("#checks").includes("rand(0, 9) = 7"));
        expect(text("#checks").includes("x = 7"));
        expect(text("#checks").includes("analyze run "));
        press("n");
        expect(selectedLine(), 2);
        one("#tally .proved").click();
        expect(text("#checks p"), "assert x < 10 holds");
    "##;
    browse(&page("", &program), script);
}

#[test]
fn functions_show_their_summaries() {
    let program = "fn next(int v) -> int {\n return v + 1;\n}\nfn spare() { }\nx = next(rand(0, 5));\n";
    let script = r##"
        for (const line of [1, 2]) {
            click(line);
            expect(texts("#function ul"), ["0 <= vv <= 5", "result == v + 1"]);
        }
        click(4);
        expect(text("#function .note"), "No run calls it.");
        click(5);
        expect(!isShown("#function"));
    "##;
    browse(&page("", program), script);
}

#[test]
fn the_keyboard_reaches_everything() {
    let script = r##"
        const after = (key, modifiers) => (press(key, modifiers), selectedLine());
        expect([selectedLine(), document.activeElement.id], [3, "source"]);
        const keys = ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp", "Home", "ArrowUp", "End", "PageUp", "n", "l"];
        expect(keys.map((key) => after(key)), [4, 5, 8, 5, 1, 1, 10, 1, 9, 3]);
        expect(after("n", { ctrlKey: true }), 3);

        press("m");
        expect([one("#moment").value, texts("#invariant li")], ["before the statement", ["x == 0", "y == 0"]]);
        press("m");
        expect([one("#moment").value, axes()], ["at the loop head", ["x", "y"]]);
        press("y");
        press("X", { shiftKey: true });
        expect(axes(), ["y", "z"]);
        expect([after("End"), axes()], [10, ["y", "z"]]);

        press("g");
        expect(after("ArrowUp"), 10);
        document.activeElement.value = 7;
        one("#jump").requestSubmit();
        expect([selectedLine(), document.activeElement.id, isShown("#figure")], [7, "source", false]);

        const background = () => getComputedStyle(document.body).backgroundColor;
        const first = background();
        press("t");
        expect(background() !== first);
        press("t");
        expect(background(), first);

        const narrow = one("#stage").clientWidth;
        press("e");
        expect(one("#stage").clientWidth > 1.4 * narrow);
        press("?");
        expect(isShown("#keys"));
    "##;
    browse(&page("", COUNTERS), script);
}

#[test]
fn a_loop_is_stepped_through_on_one_scale() {
    let script = r##"
        const scale = () => one("#grid").innerHTML;
        const first = scale();
        let previous;
        for (const [name, area] of [
            ["Entry", null],
            ["Join ⊔", (x, y) => 0 <= y && y <= x && x <= 1],
            ["Widening ∇", (x, y) => 0 <= y && y <= x],
            ["Narrowing Δ", (x, y) => 0 <= y && y <= x && x <= 10 && y <= 8],
        ]) {
            press("ArrowRight");
            expect([step(), scale() === first], [name, true]);
            if (area) expectArea(area);
            else expect([text("#projection"), all("#ghost *").length], ["x == 0 && y == 0", 0]);
            if (previous) expect(one("#ghost path").getAttribute("d"), previous);
            previous = area && one("#areas path").getAttribute("d");
        }
        expect(texts("#invariant ins"), ["x <= 10", "y <= 8"]);
        press("ArrowLeft");
        expect([texts("#invariant del"), all(".unbounded").length], [["x <= 1"], 2]);
        press("ArrowLeft");
        press("z");
        expect(scale() !== first);

        press(" ");
        expect([step(), text("#play")], ["Widening ∇", "Pause"]);
        await sleep(20000);
        expect([step(), text("#play")], ["Invariant", "Play"]);
    "##;
    browse(&page("--thresholds none", COUNTERS), script);
}

#[test]
fn a_long_ascent_keeps_its_two_ends() {
    let script = r##"
        expect(all("#steps button").length, 41);
        all("#steps button")[20].click();
        expect(text("#projection"), "0 <= i && i <= 81");
        expect(text("#story").includes("The 61 iterates before this one are left out."));
    "##;
    browse(&page("--widening-delay 200", "i = 0; while i < 100 { i++; }"), script);
}

#[test]
fn the_users_text_stays_text() {
    let name = "</title><b id=bold>&amp;\"'.while";
    let lines =
        ["// </script><b id=bold> <!-- &lt; \u{2028}", "/* <script>", "if */ \tπ = 1; assert π<2; //"];
    let presentation = Presentation::new(Format::Html);
    let report =
        analyze(&Source::new(name, lines.join("\r\n")), &presentation.tailor(Options::new())).unwrap();
    let mut page = Vec::new();
    report.write(&mut page, &presentation).unwrap();

    let expected = serde_json::json!([name, name, lines]).to_string().replace('<', "\\x3c");
    let script = format!(
        r##"expect([document.title, text("#file"), texts(".row code")], {expected});
            expect([one("#bold"), texts(".row b"), texts("mark"), one("#x").value], [null, [], ["assert"], "π"]);"##
    );
    browse(&String::from_utf8(page).unwrap(), &script);
}

#[test]
fn a_long_line_is_not_clipped() {
    let program: String =
        format!("x = 1;\nassert {} > 0; // {}\ny = typo;\n", ["x"; 60].join(" + "), "-".repeat(200));
    let script = r##"
        const [pane, code] = [one("#source"), all(".row code")[1]];
        expect([pane.scrollWidth <= pane.clientWidth, code.scrollWidth <= code.clientWidth], [true, true]);
        expect(code.getBoundingClientRect().right <= pane.getBoundingClientRect().right);
        one("#warnings button").click();
        expect([selectedLine(), text("#warnings code")], [3, "typo"]);
    "##;
    browse(&page("", &program), script);
}

#[test]
fn an_empty_program_has_a_page() {
    browse(&page("", ""), r##"expect([text("#invariant li"), text("#tally")], ["true", "no checks"]);"##);
}

#[test]
fn a_large_program_is_cut_and_says_so() {
    let program = Generator::new(Family::Independent).variables(3400).text();
    assert!(program.lines().count() > 10_000);
    let page = page("", &program);
    assert!(page.len() < 1000 * program.lines().count(), "{} bytes", page.len());
    let script = r##"
        press("L", { shiftKey: true });
        expect(axes(), ["n1699", "i1699"]);
        expect(text("#projection").includes("i1699 <= n1699"));
        expect(text("#invariant .note").includes("of the 3400 variables"));
        const row = one("[aria-selected]").getBoundingClientRect();
        expect(0 < row.top && row.bottom < innerHeight);
    "##;
    browse(&page, script);
}

#[test]
fn every_line_of_a_random_program_can_be_shown() {
    let script = r##"
        const source = all(".row");
        for (const row of source) {
            row.click();
            for (const key of ["x", "y", "z", ...all("#steps button").map(() => "ArrowRight"), "m"]) {
                press(key);
                expect(/NaN|Infinity|undefined/.test(one("#stage").innerHTML + one("aside").innerHTML), false);
            }
        }
        expect(selectedLine(), source.length);
    "##;
    for seed in 1..=2 {
        let program = Generator::new(Family::Random).whole_language(true).variables(8).seed(seed).text();
        browse(&page("--precision fast", &program), script);
    }
}

#[test]
fn variables_and_lines_can_be_chosen() {
    let program = Generator::new(Family::Star).variables(100).text();
    let last = program.lines().count();
    let script = r##"
        expect(texts("#x option"), ["n", "i0", "i50"]);
        expect(texts("#invariant li").includes("i0 <= n"));
        click(2);
        expect(!isShown("#invariant"));
    "##;
    browse(&page(&format!("--var n,i0,i50 --line {last}"), &program), script);
}
