//! `compare`, on pairs whose answer is in the textbooks. `tests/naive` has the random pairs.

mod common;

use common::{Output, Scratch};

fn compare(left: &str, right: &str, options: &[&str]) -> Output {
    let scratch = Scratch::with("left.ccss", left);
    scratch.write("right.ccss", right);
    scratch.run(&[&["compare", "left.ccss", "right.ccss"], options].concat())
}

/// The exit codes of the strong and the weak comparison.
fn codes(left: &str, right: &str) -> [i32; 2] {
    [&[][..], &["--weak"]].map(|options| compare(left, right, options).code)
}

#[track_caller]
fn assert_told_apart(output: &Output, formula: &str) {
    assert_eq!(output.code, 1, "{output:?}");
    assert!(output.stdout.contains(formula), "{output:?}");
}

#[test]
fn interleaving_is_a_choice_of_orders() {
    assert_eq!(codes("init a.0 | b.0;", "init a.b.0 + b.a.0;"), [0, 0]);
}

#[test]
fn the_moment_of_a_choice_matters() {
    let output = compare("init a.(b.0 + c.0);", "init a.b.0 + a.c.0;", &[]);
    assert_told_apart(&output, "<a>[b]ff");
}

#[test]
fn milners_silent_laws_hold_only_weakly() {
    assert_eq!(codes("init a.tau.b.0;", "init a.b.0;"), [1, 0]);
    assert_eq!(codes("init a.0 + tau.a.0;", "init tau.a.0;"), [1, 0]);
    // The third law is the one that branching bisimilarity lacks.
    assert_eq!(codes("init a.(b.0 + tau.c.0) + a.c.0;", "init a.(b.0 + tau.c.0);"), [1, 0]);
}

#[test]
fn a_silent_step_that_decides_a_choice_is_seen() {
    let output = compare("init tau.a.0 + b.0;", "init a.0 + b.0;", &["--weak"]);
    assert_told_apart(&output, "<<tau>>[[b]]ff");
}

#[test]
fn weak_bisimilarity_overlooks_divergence() {
    assert_eq!(codes("Busy = tau.Busy + a.0;", "init a.0;"), [1, 0]);
}

#[test]
fn two_cells_in_a_row_are_weakly_a_buffer_for_two() {
    let cells = r"Cell = in.'out.Cell; init (Cell[m/out] | Cell[m/in]) \ {m};";
    let buffer = "B(k) = (if k < 2 then in.B(k + 1)) + (if k > 0 then 'out.B(k - 1)); init B(0);";
    assert_eq!(codes(cells, buffer), [1, 0]);
}

#[test]
fn signals_count_unless_they_are_restricted() {
    assert_told_apart(&compare("init a.0^s;", "init a.0;", &[]), "<a><^s>tt");
    assert_eq!(codes(r"init (a.0^s) \ {s};", "init a.0;"), [0, 0]);
    assert_eq!(codes("init tau.0^s;", "init 0^s;"), [1, 0]);
    assert_eq!(codes("init (tau.0)^s;", "init 0^s;"), [1, 1]);
}

#[test]
fn a_deep_difference_has_a_short_formula() {
    let counter = |top| format!("C(k) = if k < {top} then up.C(k + 1); init C(0);");
    assert_told_apart(&compare(&counter(5000), &counter(5001), &[]), "<up>{5000}[up]ff");
}

#[test]
fn a_comparison_that_is_cut_short_has_no_answer() {
    let toggles = "T(i) = on(i).off(i).T(i); init par i in 1..12: T(i);";
    assert_eq!(compare(toggles, toggles, &[]).code, 0);
    assert_eq!(compare(toggles, toggles, &["--max-markings", "1000"]).code, 3);
}
