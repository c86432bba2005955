//! The oracle alone, on systems for which the paper or a textbook gives the answer.

use crate::oracle::action::{Restriction, TAU};
use crate::oracle::bisimilarity::{strongly_bisimilar, weakly_bisimilar};
use crate::oracle::ltl::Formula;
use crate::oracle::lts::Path;
use crate::oracle::process::Process;
use crate::oracle::search::violations;
use crate::oracle::system::System;
use crate::oracle::term::Model;
use crate::oracle::term::Term::{self, Call, Nil};

fn closed(agents: &[Term], components: &[Term]) -> Process {
    let all = components.iter().cloned().reduce(Term::beside).unwrap();
    let init = all.restricted(Restriction::of(&["a", "b", "s"]));
    Process::explore(Model { agents: agents.to_vec(), init }).unwrap()
}

/// Under progress, justness, weak fairness and strong fairness.
fn finishes(process: &Process) -> [bool; 4] {
    violations(process, &Formula::Doing("d".into()).eventually()).map(|path| path.is_none())
}

#[test]
fn examples_1_and_2_are_bisimilar_and_differ_under_justness() {
    let system = [Call(0), Call(1), Nil.after("d").after("'a")];
    let one = closed(&[Nil.after("a").plus(Call(0).after("'b")), Call(1).after("b")], &system);
    let two = closed(&[Nil.after("a").emitting("s"), Call(1).after("s")], &system);
    assert!(strongly_bisimilar(one.lts(), two.lts()));
    assert_eq!(finishes(&one), [false, false, true, true]);
    assert_eq!(finishes(&two), [false, true, true, true]);
}

#[test]
fn a_read_must_happen_unless_its_emitter_keeps_moving() {
    let reading = |emitter: &[Term]| closed(emitter, &[Call(0), Nil.after("d").after("s")]);
    let flickering = [Call(1).after(TAU).emitting("s"), Call(0).after(TAU)];
    assert_eq!(finishes(&reading(&[Nil.emitting("s")])), [true; 4]);
    assert_eq!(finishes(&reading(&[Call(0).after(TAU).emitting("s")])), [false, false, true, true]);
    assert_eq!(finishes(&reading(&flickering)), [false, false, false, true]);
}

#[test]
fn a_repeated_transition_may_be_decomposed_differently_each_time() {
    let twins = closed(&[Call(0).after(TAU)], &[Call(0), Call(0)]);
    assert!(twins.is_just(&Path { stem: vec![], cycle: vec![0] }));
}

#[test]
fn a_silent_step_is_weakly_invisible_unless_it_decides_a_choice() {
    let process = |term| closed(&[], &[term]);
    let (d, e) = (|| Nil.after("d"), || Nil.after("e"));
    let (now, later) = (process(d().emitting("u")), process(d().emitting("u").after(TAU)));
    assert!(weakly_bisimilar(now.lts(), later.lts()));
    assert!(!strongly_bisimilar(now.lts(), later.lts()));
    assert!(!weakly_bisimilar(now.lts(), process(d()).lts()));
    assert!(!weakly_bisimilar(
        process(d().plus(e())).lts(),
        process(d().after(TAU).plus(e())).lts()
    ));
}
