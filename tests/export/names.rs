//! A user's name stays text in every format, whatever it holds.

use crate::common::{Scratch, run};
use crate::translated;

/// One marked place and one transition. They and the net are named [`NAME`].
const NET: &str = "tests/export/data/names.pnml";
const NAME: &str = "a\"b'c\\N{d}e</text>&amp;]]>f*/g/*h%#\ni é";

#[track_caller]
fn written(options: &[&str]) -> String {
    translated(NET, options)
}

/// Speaks of the transition by its id, and quotes as much of the name as fits on a line.
const INVARIANT: &str =
    r#"always not (enabled("\"}") or at("a\"b'c\\N{d}e</text>&amp;]]>f*/g/*h%# i é"))"#;

fn texts(xml: &str, element: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let found = document.descendants().filter(|node| node.has_tag_name(element));
    found.map(|node| node.text().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_count(text: &str, piece: &str, count: usize) {
    assert_eq!(text.matches(piece).count(), count, "{piece} in:\n{text}");
}

#[test]
fn in_pnml() {
    let pnml = written(&[]);
    assert_eq!(texts(&pnml, "text"), [NAME, NAME, "1", NAME]);
    assert_eq!(Scratch::with("again.pnml", &pnml).run(&["translate", "again.pnml"]).stdout, pnml);
}

#[test]
fn in_contest_formulas() {
    let xml = written(&["--to", "mcc", "--formula", INVARIANT]);
    assert_eq!(texts(&xml, "description"), [INVARIANT]);
    assert_eq!(texts(&xml, "transition"), ["t0"]);
}

#[test]
fn in_dot() {
    let escaped = r#"a\"b'c\\N{d}e</text>&amp;amp;]]>f*/g/*h%# i é""#;
    assert_count(&written(&["--to", "dot"]), escaped, 3);
}

#[test]
fn in_tina() {
    let name = r#"{a"b'c\\N\{d\}e</text>&amp;]]>f*/g/*h%# i é}"#;
    let expected = format!("net {name}\npl p0 : {name} (1)\ntr t0 : {name} p0 ->\n");
    assert_eq!(written(&["--to", "tina"]), expected);
}

#[test]
fn in_pep() {
    let pep = written(&["--to", "pep"]);
    assert_count(&pep, r#" a''b'c\N{d}e</text>&amp;]]>f*/g/*h%# i é""#, 2);
    assert_count(&pep, "\"", 4);
}

#[test]
fn in_promela() {
    let promela = written(&["--to", "promela", "--formula", INVARIANT]);
    let code: String =
        promela.split("/*").map(|rest| rest.split_once("*/").map_or(rest, |s| s.1)).collect();
    assert_count(&promela, "i é", 4);
    assert!(!code.contains(['"', '%', 'é']), "{code}");
}

#[test]
fn in_aut() {
    let aut = run(&["lts", NET]).stdout;
    assert_eq!(aut.lines().count(), 2, "{aut}");
    assert_count(&aut.replace("\\\"", ""), "\"", 2);
    assert_count(&aut, "{d}e</text>&amp;]]>f*/g/*h%#", 1);
}

#[test]
fn in_json() {
    let json = run(&["check", NET, "--json", "--formula", "always at(\"1 <\")"]).json();
    assert_eq!(json["checks"][0]["counterexample"]["prefix"][0]["label"], NAME);
}
