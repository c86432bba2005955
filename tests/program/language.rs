//! What the constructs of the language mean, seen through the marking graph.

use crate::common::Scratch;
use crate::on;

/// The labels of all edges, sorted.
#[track_caller]
fn labels(model: &str) -> Vec<String> {
    let output = on("lts", model, &[]);
    assert_eq!(output.code, 0, "{}", output.stderr);
    let mut labels: Vec<_> = output
        .stdout
        .lines()
        .skip(1)
        .map(|edge| edge.split('"').nth(1).unwrap().to_owned())
        .collect();
    labels.sort();
    labels
}

#[track_caller]
fn assert_same(sugared: &str, plain: &str) {
    let scratch = Scratch::with("left.ccss", sugared);
    scratch.write("right.ccss", plain);
    let output = scratch.run(&["compare", "left.ccss", "right.ccss"]);
    assert_eq!(output.code, 0, "{sugared}\n{output:?}");
}

#[test]
fn operators_bind_as_in_the_paper() {
    assert_same("init a.0 | b.0 + c.0;", "init a.b.0 + b.a.0 + c.0;");
    assert_same("init a.0^s;", "init a.(0^s);");
    assert_same("init a.b.0 \\ {b};", "init a.b.0;");
    assert_same("init sum i in 1..2: a(i).0 + b.0;", "init a(1).0 + a(2).0 + b.0;");
    assert_same("init if false then a.0 | b.0;", "init b.0;");
}

#[test]
fn a_step_distributes_its_continuation() {
    assert_same("init (a + b.c).d.0;", "init a.d.0 + b.c.d.0;");
    assert_same(
        "step s(n) = if n == 0 then tau else a(n).s(n - 1); init s(2).0;",
        "init a(2).a(1).tau.0;",
    );
    assert_same("init (sum i in 1..3 where i != 2: a(i)).0;", "init a(1).0 + a(3).0;");
}

#[test]
fn empty_sums_and_products_are_nil() {
    assert_same("init (sum i in {}: a.0) | (par i in 2..1: b.0);", "init 0;");
}

#[test]
fn restrictions_take_patterns_sets_and_exceptions() {
    let body = "(a.0 + a(1).0 + a(1, 2).0 + 'a(2, 2).0 + b.0)";
    assert_eq!(labels(&format!("init {body} \\ {{a}};")), ["b"]);
    assert_eq!(labels(&format!("set L = {{a(_, 2)}}; init {body} \\ L;")), ["a", "a(1)", "b"]);
    assert_eq!(labels(&format!("init {body} \\ except {{a(1), b}};")), ["a(1)", "b"]);
}

#[test]
fn the_pairs_of_a_relabelling_apply_at_once() {
    assert_eq!(labels("init (a(1).0 + 'b.0)[b/a, a/b];"), ["'a", "b(1)"]);
    assert_eq!(labels("init (a(1).0 + a(2).0)[c(7)/a(2)];"), ["a(1)", "c(7)"]);
    assert_eq!(labels("init (a.0)['b/a];"), ["'b"]);
}

#[test]
fn expressions_have_their_stated_values() {
    for (expression, value) in [
        ("-7 / 2", "-4"),
        ("-7 % 3", "2"),
        ("1 + 2 * 3", "7"),
        ("size(1..2 + 3)", "5"),
        ("size({1, 2} + {2, 3} - {1})", "2"),
        ("min(3, max(1, 2))", "2"),
        ("1 == true", "false"),
        ("not 2 in {1} and true", "true"),
        ("true or 1 / 0 == 0", "true"),
        ("if false then 1 / 0 else factorial(5)", "120"),
        ("room(1 + 1)", "room(2)"),
    ] {
        let prelude =
            "symbol room; const factorial(n) = if n == 0 then 1 else n * factorial(n - 1);";
        assert_eq!(labels(&format!("{prelude} init a({expression}).0;")), [format!("a({value})")]);
    }
}

#[test]
fn keywords_count_only_where_they_make_sense() {
    assert_eq!(
        labels("agent Med' = in.'out.init.set.sum.0; init Med';"),
        ["'out", "in", "init", "set", "sum"]
    );
}

#[test]
fn name_spaces_are_separate_and_variables_hide_constants() {
    let model =
        "const A = 1; const x = 2; set A = {b}; A(x) = a(A, x).0; init A(3) \\ A; check A: true;";
    assert_eq!(labels(model), ["a(1,3)"]);
}

#[test]
fn comments_come_in_three_kinds() {
    assert_eq!(labels("  * one\ninit a(2 * 3) /* two\n; */ .0; // three"), ["a(6)"]);
}

#[test]
fn whether_a_label_is_a_signal_is_judged_on_the_system_as_instantiated() {
    let model = "const S = true; init (if S then 0^n else 'n.0) | n.0;";
    assert_eq!(on("stats", model, &["--json"]).json()["net"]["read_arcs"], 1);
    assert_eq!(on("stats", model, &["--json", "-D", "S=false"]).json()["net"]["read_arcs"], 0);
}

#[test]
fn an_import_is_relative_to_its_file_and_is_read_once() {
    let scratch =
        Scratch::with("top/m.ccss", "import \"lib/a.ccss\"; import \"lib/b.ccss\"; init A;");
    scratch.write("top/lib/a.ccss", "import \"b.ccss\"; A = a.B;");
    scratch.write("top/lib/b.ccss", "import \"a.ccss\"; B = b.0;");
    assert_eq!(scratch.run(&["stats", "top/m.ccss", "--json"]).json()["graph"]["markings"], 3);
}

#[test]
fn formulas_bind_and_read_as_stated() {
    let model = "A(i) = a(i).B(i); B(i) = C; C = (tau.'b.0)^s; init A(1); nonblocking a, 'b;";
    for (formula, verdict) in [
        ("not 'b until a(1)", "holds"),
        ("false implies false implies false", "holds"),
        ("true or true and false", "holds"),
        ("always (a implies at(A(_)) and enabled(a))", "holds"),
        ("eventually (at(B(1)) and at(C) and emits(s))", "holds"),
        ("a leadsto always not a", "holds"),
        ("exists i in 1..2: eventually a(i) and i_is_bound(i) or true", "holds"),
        ("forall i in 1..2: eventually a(i)", "violated"),
        ("a", "violated"),
        ("always eventually 'b", "violated"),
    ] {
        assert_eq!(
            on("check", model, &["--formula", formula, "--json"]).verdicts(),
            [verdict],
            "{formula}"
        );
    }
}
