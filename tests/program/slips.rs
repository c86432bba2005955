//! Each slip gets an error or a warning that names its cause, shows its place, and gives a hint.

use crate::on;

#[test]
fn an_error_shows_the_line_with_the_place_marked() {
    insta::assert_snapshot!(on("check", "Writer = 'w.0;\ninit Writter;\n", &[]).stderr, @r"
    error: there is no agent `Writter`
     --> m.ccss:2:6
      |
    2 | init Writter;
      |      ^^^^^^^
      |
      = help: did you mean `Writer`?
    ");
}

#[test]
fn slips_in_a_model_are_refused_with_their_hints() {
    for (model, place, phrase) in [
        ("A = a.A\nB = b.B;", "1:8", "add `;` here"),
        ("A = a.b;", "1:7", "write `b.0`"),
        ("proc = a.0;", "1:1", "write `Proc` for an agent"),
        ("Proc = a.proc;", "1:10", "did you mean `Proc`?"),
        ("A(i) = crit[i].0; init A(1);", "1:12", "`crit(i)`"),
        ("A = a.0; check c: a leadsto crit[1];", "1:33", "`crit(1)`"),
        ("A = 0^s | 's.0;", "1:11", "read it with `s`, not `'s`"),
        ("A = 0^'s;", "1:7", "a signal has no co-name"),
        ("A(x) = a.0; init A(1, 2);", "1:18", "takes 1 argument, but is given 2"),
        ("A = 0; A = a.0;", "1:8", "first defined here"),
        ("const Size = 1; A = a(Sise).0;", "1:23", "did you mean `Size`?"),
        ("A = (a.0;", "1:9", "opened here"),
        ("A = a.0; check c: a under justice;", "1:27", "`justness`"),
        ("A = a.0; check c: eventualy a;", "1:19", "did you mean `eventually`?"),
        ("A = a.0; check c: next a;", "1:19", "no `next`"),
        ("A = a.0; check c: always (a -> a);", "1:29", "`implies`"),
        ("import \"std/lok.ccss\";", "1:8", "did you mean `std/lock.ccss`?"),
        ("import \"none.ccss\";", "1:8", "cannot read none.ccss"),
        ("A = A + a.0;", "1:5", "unguarded recursion"),
        ("A = (a.0) \\ {a}; nonblocking a;", "1:6", "under a restriction"),
        ("A = (a.0)[b/a]; nonblocking a;", "1:6", "blocking"),
        ("A = a.0 + cutoff;", "1:11", "whole component"),
        ("A = a(1 / 0).0;", "1:7", "division by zero"),
        ("A = a(9223372036854775807 + 1).0;", "1:7", "overflow"),
        ("X = a.(X | b.0);", "1:8", "`X` grows without bound"),
    ] {
        on("check", model, &[]).assert_refused(&[&format!("m.ccss:{place}"), phrase]);
    }
}

#[test]
fn slips_on_the_command_line_are_refused_with_their_hints() {
    let model = "const Size = 1; Main = a.0; check live: true;";
    on("check", model, &["-D", "size=2"]).assert_refused(&["did you mean `Size`?"]);
    on("check", model, &["--only", "life"]).assert_refused(&["did you mean `live`?"]);
    on("check", model, &["--init", "Mian"]).assert_refused(&["did you mean `Main`?"]);
    on("check", model, &["--formula", "a leadsto"])
        .assert_refused(&["--formula", "expected a formula"]);
    on("stats", model, &["-D", "Size=1..2"]).assert_refused(&["only `check` sweeps"]);
    on("chekc", model, &[]).assert_refused(&["did you mean `check`?"]);
}

#[test]
fn independent_errors_come_in_one_run() {
    on("check", "A = a.;\nB = b.0\nC = (c.0;", &[]).assert_refused(&[
        "m.ccss:1:7",
        "m.ccss:2:8",
        "m.ccss:3:9",
    ]);
    on("check", "A = a.D;\nB = b(x).0;", &[]).assert_refused(&["no agent `D`", "no value `x`"]);
}

#[test]
fn what_could_make_a_check_hold_for_no_reason_gets_a_warning() {
    for (model, phrase) in [
        ("init (send.0 | 'send.0) \\ {sned};", "did you mean `send`?"),
        ("init crit.0; check c: always not cirt;", "did you mean `crit`?"),
        ("init (a.0 | 'a.0) \\ {a}; check c: always not a;", "formulas see only what gets out"),
        ("init crit.0; nonblocking cirt;", "did you mean `crit`?"),
        (
            "V = sum w in 0..1: w(w).V; init (V | 'w(2).0) \\ {w};",
            "`'w(2)` is restricted and has no partner",
        ),
    ] {
        let output = on("check", model, &[]);
        assert!(
            output.code == 0
                && output.stderr.starts_with("warning")
                && output.stderr.contains(phrase),
            "{output:?}"
        );
    }
}
