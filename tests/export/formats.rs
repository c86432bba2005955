//! What each format says of a net.

use std::collections::HashSet;

use itertools::Itertools;

use crate::common::run;
use crate::translated;

const EXAMPLE_1: &str = "models/example1.ccss";
const EXAMPLE_2: &str = "models/example2.ccss";

/// The real tools have read these, except for Tina's. Give a changed one to them again.
#[test]
fn example_2_in_each_format() {
    for format in ["dot", "tina", "pep", "promela"] {
        let only: &[&str] = if format == "promela" { &["--only", "written"] } else { &[] };
        let text = translated(EXAMPLE_2, &[&["--to", format], only].concat());
        insta::assert_snapshot!(format, text);
    }
}

#[test]
fn a_read_arc_stays_apart_from_a_self_loop() {
    let marks = [("pnml", "<read "), ("dot", "dir=none"), ("tina", "?1"), ("pep", "\nRA\n")];
    for (format, mark) in marks {
        let count = |model| translated(model, &["--to", format]).matches(mark).count();
        assert_eq!((count(EXAMPLE_1), count(EXAMPLE_2)), (0, 1), "{format}");
    }
}

#[test]
fn in_pnml_every_node_has_a_name_and_a_spot_of_its_own_and_every_place_a_unit() {
    let text = translated("models/peterson.ccss", &[]);
    let document = roxmltree::Document::parse(&text).unwrap();
    let all = |name| document.descendants().filter(move |node| node.has_tag_name(name));
    let spots: HashSet<_> = all("position").map(|p| (p.attribute("x"), p.attribute("y"))).collect();
    assert_eq!(spots.len(), 18 + 20);
    let names: Vec<_> = all("name").filter_map(|name| name.first_child()?.text()).collect();
    assert_eq!(names.len(), 1 + 18 + 20);
    assert!(names.contains(&"Turn(A)") && names.contains(&"tau n(turn,A)"), "{names:?}");

    let in_units = all("places").filter_map(|list| list.text()).flat_map(str::split_whitespace);
    let places = all("place").filter_map(|place| place.attribute("id"));
    assert_eq!(in_units.sorted().collect_vec(), places.sorted().collect_vec());
}

#[test]
fn dot_groups_the_components() {
    let dot = translated("models/peterson.ccss", &["--to", "dot"]);
    assert_eq!(dot.matches("subgraph cluster_").count(), 5);
}

#[test]
fn promela_takes_one_check() {
    let promela = |options: &[&str]| {
        run(&[&["translate", "models/peterson.ccss", "--to", "promela"], options].concat())
    };
    let given = promela(&["--formula", "eventually critA", "--under", "weak_fairness"]).stdout;
    assert!(given.contains("eventually critA under weak_fairness"), "{given}");
    promela(&["--formula", "true", "--formula", "false"]).assert_refused(&["one"]);
    promela(&["--only", "live_A", "--under", "all"]).assert_refused(&["one"]);
}
