//! The control-flow graph for Graphviz.

use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Format, Options, Presentation, Source, analyze};

use crate::support::{present, tool};

#[test]
fn jumps_lead_where_they_should() {
    let text = "\
for (i = 0; i < 9; i++) {
    if i == 2 { continue; }
    if i == 5 { break; } else if * { return; }
}
skip;
";
    insta::assert_snapshot!(present(text, &Presentation::new(Format::Dot)));
}

#[test]
fn graphviz_draws_random_programs_without_a_warning() {
    let graph = |seed| {
        let text = Generator::new(Family::Random).whole_language(true).variables(4).seed(seed).text();
        let presentation = Presentation::new(Format::Dot).trace(true).full(seed % 2 == 0);
        present(&text, &if seed % 3 == 0 { presentation.lines([3..=9]) } else { presentation })
    };
    let graphs: String = (0..6).map(graph).collect();
    assert_eq!(graphs.matches("digraph").count(), 6);
    if let Some(drawn) = tool("dot", &["-Tsvg"], &graphs) {
        assert_eq!((drawn.status, &*drawn.stderr), (0, ""));
    }
}

#[test]
fn the_users_text_stays_text() {
    let source = Source::new(r#"a"b\N&amp;<i>.while"#, "x = 1; assert x < 2 /* </b>\" */ && x > 0;");
    let mut graph = Vec::new();
    analyze(&source, &Options::new()).unwrap().write(&mut graph, &Presentation::new(Format::Dot)).unwrap();
    let graph = String::from_utf8(graph).unwrap();
    assert!(graph.contains("<b>1: assert x &lt; 2 &amp;&amp; x &gt; 0</b>"), "{graph}");
    if let Some(drawn) = tool("dot", &["-Tsvg"], &graph) {
        assert!(drawn.stdout.contains(r">a&quot;b\N&amp;amp;&lt;i&gt;.while<"), "{drawn:?}");
    }
}
