//! A violation explains itself, in the model's own words.

use crate::common::run;
use crate::on;

/// What follows the verdict's own line.
fn explanation(model: &str, formula: &str) -> String {
    let output = on("check", model, &["--formula", formula]);
    assert_eq!(output.code, 1, "{output:?}");
    output.stdout.lines().skip(1).map(|line| &line[4..]).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_just_lasso_names_who_is_stuck_and_what_interferes() {
    insta::assert_snapshot!(explanation(include_str!("../examples/example1.ccss"), "eventually at(X(false))"), @"");
}

#[test]
fn an_unjust_lasso_says_that_only_progress_allows_it() {
    insta::assert_snapshot!(explanation(include_str!("../examples/example2.ccss"), "eventually at(X(false)) under progress"), @"");
}

#[test]
fn a_weakly_fair_lasso_names_the_gap() {
    let model = "On = (tau.Off)^s;\nOff = tau.On;\nReader = s.done.0;\ninit (On | Reader) \\ {s};";
    insta::assert_snapshot!(explanation(model, "eventually done under weak_fairness"), @"");
}

#[test]
fn a_stop_names_the_blocking_action() {
    insta::assert_snapshot!(explanation("A = ask.crit.A;\ninit A;", "ask leadsto crit"), @"");
}

#[test]
fn a_deadlock_says_who_waits_for_what() {
    let model = "A = go.'x.'y.done.0;\nB = y.x.0 + x.0;\nC = x.y.0;\ninit (A | B) \\ {x, y};\nnonblocking go;";
    insta::assert_snapshot!(explanation(model, "eventually done"), @"");
}

#[test]
fn a_bad_prefix_names_the_atoms_that_are_true() {
    let model = "T(i) = try(i).crit(i).T(i);\ninit T(1) | T(2);";
    insta::assert_snapshot!(explanation(model, "always not (enabled(crit(1)) and enabled(crit(2)))"), @"");
}

#[test]
fn under_all_shows_the_weakest_assumption() {
    let output = run(&["check", "tests/examples/filter.ccss", "--under", "all", "--only", "safe", "--only", "live(1)"]);
    insta::assert_snapshot!(output.stdout.split("\n\n").next().unwrap(), @"");
}
