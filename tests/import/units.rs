//! `nupn` units are a hint, and a wrong one changes no answer.

use crate::{nodes, pnml, run_on, sizes, verdict};

const TWO_CYCLES: [&str; 4] = ["ab: a > b", "ba: b > a", "cd: c > d", "dc: d > c"];

/// Units are written as `id: places > subunits`.
fn with_units(nodes: &str, units: &[&str]) -> String {
    let unit = |unit: &&str| {
        let (id, lists) = unit.split_once(':').unwrap();
        let (places, subunits) = lists.split_once('>').unwrap();
        format!("<unit id='{id}'><places>{places}</places><subunits>{subunits}</subunits></unit>")
    };
    let units: String = units.iter().map(unit).collect();
    pnml(&format!(
        "{nodes}<toolspecific tool='nupn' version='1.1'>\
         <structure root='u' safe='true'>{units}</structure></toolspecific>"
    ))
}

/// The warnings of `stats`.
#[track_caller]
fn assert_right_answers(units: &[&str]) -> String {
    let file = with_units(&nodes("a c", &TWO_CYCLES), units);
    assert_eq!(verdict(&file, "always not (b and d)"), "violated", "{units:?}");
    assert_eq!(verdict(&file, "always eventually cd"), "holds", "{units:?}");
    let stats = run_on(file, "stats", &["--json"]);
    assert_eq!(sizes(&stats), [4, 4, 0, 4, 8, 0], "{units:?}");
    stats.stderr
}

#[test]
fn true_units_get_no_warning() {
    assert_eq!(assert_right_answers(&["u: > v w", "v: a b >", "w: c d >"]), "");
    assert_eq!(assert_right_answers(&["u: a b >"]), "");
}

#[test]
fn places_that_do_not_exclude_each_other_get_a_warning() {
    for units in [&["u: a b c d >"][..], &["u: > v w", "v: b d >", "w: a >"]] {
        assert!(assert_right_answers(units).contains("warning"), "{units:?}");
    }
}

#[test]
fn a_unit_that_is_marked_together_with_its_subunit_changes_no_answer() {
    assert_right_answers(&["u: a b > v", "v: c d >"]);
}

#[test]
fn units_that_are_no_forest_get_a_warning() {
    let faults = [
        (&["u: a gone >"][..], "no place"),
        (&["u: a b >", "v: b >"], "lists place `b` again"),
        (&["u: a > v", "v: b > u"], "within itself"),
        (&["u: a > gone"], "no unit"),
        (&["u: a >", "u: b >"], "declared twice"),
    ];
    for (units, phrase) in faults {
        assert!(assert_right_answers(units).contains(phrase), "{units:?}");
    }
}

#[test]
fn units_do_not_hide_that_a_net_is_unsafe() {
    let file = with_units(&nodes("a c", &["ab: a > b", "cb: c > b"]), &["u: a b >", "v: c >"]);
    run_on(file, "stats", &[]).assert_refused(&["not safe"]);
}
