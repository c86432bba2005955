//! One net, in the shapes in which tools and editors save it.

use crate::common::{Scratch, command, finish, run};
use crate::{STANDARD, nodes, pnml, run_on, sizes, verdict};

const SIZES: [u64; 6] = [3, 2, 0, 2, 2, 1];

#[test]
fn every_dialect_gives_the_same_net() {
    for dialect in ["standard", "pages", "pipe", "tapaal", "woped", "prom", "snakes"] {
        let file = format!("tests/import/data/{dialect}.pnml");
        let stats = run(&["stats", &file, "--json"]);
        assert_eq!((sizes(&stats), stats.stderr.as_str()), (SIZES, ""), "{dialect}");
        let formulas = ["eventually write", "(old until write) or always eventually look"];
        let check =
            run(&["check", &file, "--json", "--formula", formulas[0], "--formula", formulas[1]]);
        assert_eq!(
            (check.verdicts().join(" "), check.stderr),
            ("violated holds".into(), "".into())
        );
    }
}

#[test]
fn a_read_arc_is_one_however_it_is_marked() {
    let marks = [
        r#"><type value="test"/>"#,
        "><arctype><text>read</text></arctype>",
        "><type><text>Read</text></type>",
        "><inscription><test><value><token/></value></test></inscription>",
        r#"><toolspecific tool="editor" version="1"><readArc/></toolspecific>"#,
        r#"><toolspecific tool="editor" version="1" kind="test"/>"#,
        r#" type="read">"#,
        r#" read="true">"#,
    ];
    for mark in marks {
        let file = STANDARD
            .replace(r#""p1" target="t1"/>"#, &format!(r#""p1" target="t1"{mark}</arc>"#))
            .replace(r#"<arc id="a2" source="t1" target="p1"/>"#, "");
        let stats = run_on(&file, "stats", &["--json"]);
        assert_eq!((sizes(&stats), stats.stderr.as_str()), ([3, 2, 1, 2, 2, 1], ""), "{mark}");
        assert_eq!(verdict(&file, "eventually write"), "holds", "{mark}");
    }
}

#[test]
fn a_pair_of_arcs_is_a_self_loop_unless_the_flag_says_otherwise() {
    assert_eq!(verdict(STANDARD, "eventually write"), "violated");
    let options = ["--json", "--formula", "eventually write", "--pairs-as-reads"];
    let check = run_on(STANDARD, "check", &options);
    assert_eq!(check.verdicts(), ["holds"]);
    assert_eq!(check.json()["net"]["read_arcs"], 2);
}

#[test]
fn a_transition_that_only_reads_is_owed_its_turn_and_content_with_it() {
    let file = pnml(&nodes("p q", &["look: p > p", "spin: q > q"]));
    let options = ["--json", "--pairs-as-reads", "--under", "all", "--formula"];
    let verdicts =
        |formula| run_on(&file, "check", &[&options[..], &[formula]].concat()).verdicts();
    assert_eq!(verdicts("always eventually look"), ["violated", "holds", "holds", "holds"]);
    assert_eq!(verdicts("eventually false"), ["violated"; 4]);
}

#[test]
fn formulas_speak_of_names_ids_and_quoted_names() {
    let file = STANDARD.replace(">new<", ">été \"2\"<").replace(">write<", ">always<");
    assert_eq!(verdict(&file, r#""always" leadsto at("été \"2\"")"#), "holds");
    assert_eq!(verdict(&file, "t2 leadsto p2"), "holds");
    assert_eq!(verdict(&file, "always (enabled(look) implies old)"), "holds");
    assert_eq!(verdict(&file, "always old"), "violated");
}

#[test]
fn an_arc_that_takes_two_tokens_is_never_enabled() {
    let file = STANDARD.replace(
        r#""p1" target="t2"/>"#,
        r#""p1" target="t2"><inscription><text>2</text></inscription></arc>"#,
    );
    assert_eq!(sizes(&run_on(file, "stats", &["--json"])), [3, 2, 0, 1, 1, 0]);
}

#[test]
fn an_empty_net_has_one_dead_marking() {
    assert_eq!(sizes(&run_on(pnml(""), "stats", &["--json"])), [0, 0, 0, 1, 0, 1]);
}

#[test]
fn whatever_is_ignored_gets_a_warning() {
    let labels = [
        ("<delay><interval closure='closed'/></delay>", "timing is ignored"),
        ("<timed><value>true</value></timed>", "timing is ignored"),
        ("<cost><text>3</text></cost>", "<cost> is ignored"),
    ];
    for (label, warning) in labels {
        let file = STANDARD.replace("</transition>", &format!("{label}</transition>"));
        let stats = run_on(file, "stats", &["--json"]);
        assert_eq!(sizes(&stats), SIZES);
        assert_eq!(stats.stderr.matches(warning).count(), 1, "{}", stats.stderr);
    }
}

#[test]
fn the_encoding_and_the_line_ends_make_no_difference() {
    let text = STANDARD.replace(">write<", ">écrire<");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        let text = format!("\u{feff}{}", text.replace("UTF-8", "UTF-16"));
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let files = [
        format!("\u{feff}{text}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin1(&text),
        latin1(&text.replace("UTF-8", "ISO-8859-1")),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n  {}", text.trim_end()).into_bytes(),
    ];
    let clean = run_on(&text, "translate", &[]);
    assert!(clean.stdout.contains("écrire"));
    for file in files {
        assert_eq!(run_on(file, "translate", &[]), clean);
    }
}

#[test]
fn a_net_is_known_under_any_usual_name_and_on_standard_input() {
    for name in ["Mon réseau.PNML", "saved by PIPE.xml"] {
        let scratch = Scratch::with(name, STANDARD);
        assert_eq!(sizes(&scratch.run(&["stats", name, "--json"])), SIZES);
        let input = std::fs::File::open(scratch.path(name)).unwrap();
        let mut piped = command(&scratch.path(""), &["stats", "-", "--json"]);
        assert_eq!(sizes(&finish(piped.stdin(input))), SIZES);
    }
}
