//! Invariants as the contest's formulas: read back, they give the same verdicts.

use crate::common::{Scratch, run};
use crate::translated;

#[track_caller]
fn contest_verdict(model: &str, invariant: &str) -> String {
    let scratch = Scratch::with("net.pnml", translated(model, &[]));
    scratch.write("formulas.xml", translated(model, &["--to", "mcc", "--formula", invariant]));
    scratch.run(&["check", "net.pnml", "--formulas", "formulas.xml", "--json"]).verdicts().concat()
}

#[test]
fn every_kind_of_atom_keeps_its_meaning() {
    let invariants = [
        ("always not (enabled(critA) and enabled(critB))", "holds"),
        ("always not (enabled(critA) and enabled(noncritB))", "violated"),
        ("always (at(Turn(A)) or at(Turn(B)))", "holds"),
        ("always at(Turn(A))", "violated"),
        ("always (critA implies at(ReadyA(true)))", "holds"),
        ("always (critA implies at(ReadyB(false)))", "violated"),
        ("always not (critA and critB)", "holds"),
        ("always not critB", "violated"),
        ("always true", "holds"),
        ("always false", "violated"),
    ];
    for (invariant, expected) in invariants {
        let model = "models/peterson.ccss";
        let direct = run(&["check", model, "--json", "--formula", invariant]).verdicts().concat();
        assert_eq!([direct, contest_verdict(model, invariant)], [expected; 2], "{invariant}");
    }
}

#[test]
fn only_the_invariants_are_written() {
    let formulas = translated("models/peterson.ccss", &["--to", "mcc"]);
    assert_eq!(formulas.matches("<id>").count(), 1);
    assert!(formulas.contains("<id>safe</id>"));
    run(&["translate", "models/example2.ccss", "--to", "mcc"]).assert_refused(&["invariant"]);
}
