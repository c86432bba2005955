//! XML that is far larger than its file, or reaches outside it.

use crate::common::Scratch;
use crate::{STANDARD, pnml, run_on, sizes};

fn named(declarations: &str, name: &str) -> String {
    let place = format!("<place id='p'><name><text>{name}</text></name></place>");
    format!("<!DOCTYPE pnml [{declarations}]>\n{}", pnml(&place))
}

fn nested_pages(depth: usize) -> String {
    pnml(&format!("{}<place id='p'/>{}", "<page>".repeat(depth), "</page>".repeat(depth)))
}

#[test]
fn a_modest_entity_is_expanded() {
    let output = run_on(named("<!ENTITY who 'reader'>", "the &who;"), "translate", &[]);
    assert!(output.stdout.contains("<text>the reader</text>"), "{output:?}");
}

#[test]
fn entities_that_multiply_are_refused() {
    let level = |n: usize| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10));
    let tower = format!("<!ENTITY e0 'ha'>{}", (1..10).map(level).collect::<String>());
    run_on(named(&tower, "&e9;"), "stats", &[]).assert_refused(&["limit", "expansion"]);
    run_on(named("<!ENTITY e '&e;'>", "&e;"), "stats", &[]).assert_refused(&["limit"]);

    let wide = named(&format!("<!ENTITY e '{}'>", "a".repeat(100_000)), &"&e;".repeat(100_000));
    run_on(wide, "stats", &[]).assert_refused(&["entities", "--max-expansion"]);
}

#[test]
fn nothing_outside_the_file_is_loaded() {
    let scratch = Scratch::with("outside.txt", "from outside");
    scratch.write("outside.dtd", "<!ENTITY e 'from outside'>");
    let general = named("<!ENTITY e SYSTEM 'outside.txt'>", "&e;");
    let parameter = named("<!ENTITY % d SYSTEM 'outside.dtd'> %d;", "&e;");
    let subset = named("", "&e;").replace("[]", "SYSTEM 'outside.dtd'");
    for (file, phrase) in [(general, "never loaded"), (parameter, "net.pnml"), (subset, "entity")] {
        scratch.write("net.pnml", file);
        let output = scratch.run(&["translate", "net.pnml"]);
        output.assert_refused(&[phrase]);
        assert!(!format!("{output:?}").contains("from outside"));
    }
}

#[test]
fn a_document_type_that_is_not_needed_does_no_harm() {
    let file = STANDARD.replace("<pnml ", "<!DOCTYPE pnml SYSTEM 'absent.dtd'>\n<pnml ");
    assert_eq!(sizes(&run_on(file, "stats", &["--json"]))[0], 3);
}

#[test]
fn deep_nesting_works_up_to_a_limit_that_can_be_raised() {
    assert_eq!(sizes(&run_on(nested_pages(20_000), "stats", &["--json"]))[0], 1);
    let deep = nested_pages(260_000);
    run_on(&deep, "stats", &[]).assert_refused(&["nested deeper", "--max-nesting"]);
    assert_eq!(sizes(&run_on(&deep, "stats", &["--json", "--max-nesting", "300000"]))[0], 1);
}

#[test]
fn a_long_chain_of_references_works() {
    let link = |n: usize| format!("<referencePlace id='r{}' ref='r{n}'/>", n + 1);
    let chain: String = (0..20_000).rev().map(link).collect();
    let file = pnml(&format!("<place id='r0'/>{chain}"));
    assert_eq!(sizes(&run_on(file, "stats", &["--json"]))[0], 1);
}

#[test]
fn each_limit_on_size_names_its_flag() {
    run_on(STANDARD, "stats", &["--max-input", "100"]).assert_refused(&["--max-input"]);
    run_on(STANDARD, "stats", &["--max-net", "4"]).assert_refused(&["--max-net"]);
    let heavy = STANDARD.replace("<inscription><text>1", "<inscription><text>4000000000");
    run_on(heavy, "stats", &[]).assert_refused(&["`a6`", "--max-expansion"]);
    let attributes: String = (0..100_000).map(|n| format!(" a{n}=''")).collect();
    let wide = pnml(&format!("<place id='p'{attributes}/>"));
    run_on(wide, "stats", &[]).assert_refused(&["attributes", "--max-expansion"]);
}

#[test]
fn a_flood_of_unknown_labels_gets_a_few_warnings() {
    let labels: String = (0..1000).map(|n| format!("<label{n}/>")).collect();
    let warnings = run_on(pnml(&labels), "stats", &[]).stderr;
    assert_eq!(warnings.matches("is ignored").count(), 11, "{warnings}");
    assert!(warnings.contains("more than these warnings name"));
}
