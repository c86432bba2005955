//! The analyser's verdicts and counterexamples, under all four criteria.

use itertools::Itertools;
use proptest::prelude::*;

use super::claims::{Walks, paths, walks};
use crate::oracle::action::TAU;
use crate::oracle::ltl::Formula;
use crate::oracle::lts::Path;
use crate::oracle::process::Process;
use crate::oracle::search::violations;
use crate::oracle::system::{Criterion, System};
use crate::oracle::term::{Model, Term};
use crate::product::{self, Answer, Counterexample, net::MarkingGraph};
use crate::random::formulas::{deep_formulas, formula, formulas};
use crate::random::models::{any_model, contended, discerning, explored, ring, unsteered};
use crate::random::trial::{self, Kinds, Outcome, Tally};
use crate::random::variants::bounded;

/// The answers for one formula, in the order of [`Criterion::ALL`].
pub(super) fn answers_for(answers: &[Answer], formula: usize) -> [&Answer; 4] {
    Criterion::ALL.map(|criterion| {
        let asked = |a: &&Answer| a.name == format!("f{formula}") && a.under == criterion.keyword();
        answers.iter().find(asked).expect("each check is answered under each criterion")
    })
}

fn verdicts_agree(process: &Process, formulas: &[Formula], walks: &Walks) -> Outcome {
    let answers = product::check(&process.model, formulas, &[]);
    let graph = product::translate(&process.model).explore();
    answers_agree(process, &graph, formulas, &answers, walks)
}

/// The verdicts are those of the `system`, and the counterexamples are runs of the `graph`.
pub(super) fn answers_agree(
    system: &impl System,
    graph: &MarkingGraph,
    formulas: &[Formula],
    answers: &[Answer],
    walks: &Walks,
) -> Outcome {
    let mut kinds = Kinds::default();
    for (number, formula) in formulas.iter().enumerate() {
        let found = violations(system, formula);
        for (answer, path) in answers_for(answers, number).into_iter().zip(&found) {
            let expected = if path.is_some() { "violated" } else { "holds" };
            let path = path.as_ref().map(|path| system.lts().describe(path));
            let under = &answer.under;
            prop_assert!(answer.verdict == expected, "{formula:?} under {under}: {path:?}");
        }
        for (answer, criterion) in answers_for(answers, number).into_iter().zip(Criterion::ALL) {
            prop_assert_eq!(answer.counterexample.is_some(), answer.verdict == "violated");
            if let Some(counterexample) = &answer.counterexample {
                confirm(graph, counterexample, formula, criterion, walks)?;
                kinds.note("a lasso", counterexample.kind == "lasso");
                kinds.note("a stop", counterexample.kind == "stop");
                kinds.note("a prefix", counterexample.kind == "prefix");
            }
        }
        let [progress, justness, weak, strong] = found.map(|path| path.is_none());
        kinds.note("a formula holds under progress", progress);
        kinds.note("progress and justness differ", progress != justness);
        kinds.note("justness and weak fairness differ", justness != weak);
        kinds.note("weak and strong fairness differ", weak != strong);
    }
    Ok(kinds)
}

/// The counterexample is a run of the net, is complete, and violates the formula.
pub(super) fn confirm(
    graph: &MarkingGraph,
    counterexample: &Counterexample,
    formula: &Formula,
    criterion: Criterion,
    walks: &Walks,
) -> Result<(), TestCaseError> {
    let lts = graph.lts();
    let subject = format!("{formula:?} under {criterion:?}: {counterexample:?}");
    let mut stem = vec![];
    for firing in counterexample.prefix.iter().chain(&counterexample.cycle) {
        let mut enabled = lts.states[lts.state_after(&stem)].outgoing.iter().copied();
        let edge = enabled.find(|&edge| graph.transition(edge).id == firing.transition);
        prop_assert!(edge.is_some_and(|e| lts.edges[e].label == firing.label), "no run: {subject}");
        stem.extend(edge);
    }
    let end = lts.state_after(&stem);
    let cycle = stem.split_off(counterexample.prefix.len());
    prop_assert!(end == lts.state_after(&stem), "the cycle is open: {subject}");
    prop_assert!(cycle.is_empty() != (counterexample.kind == "lasso"), "wrong kind: {subject}");
    if counterexample.kind == "prefix" {
        for path in walks.iter().flat_map(|choices| lts.paths_along(&stem, choices)) {
            prop_assert!(!formula.holds_on(lts, &path), "not bad yet: {subject}");
        }
    } else {
        let run = Path { stem, cycle };
        prop_assert!(graph.is_complete(&run, criterion), "not complete: {subject}");
        prop_assert!(!formula.holds_on(lts, &run), "no violation: {subject}");
    }
    Ok(())
}

fn verdicts_agree_on(cases: u32, processes: impl Strategy<Value = Process>) -> Tally {
    let strategy = (processes, formulas(), walks());
    trial::holds(cases, strategy, |(process, fs, walks)| verdicts_agree(&process, &fs, &walks))
}

#[test]
fn verdicts_agree_on_arbitrary_terms() {
    verdicts_agree_on(200, explored(unsteered()))
        .at_least(50, "a formula holds under progress")
        .at_least(1, "a lasso")
        .at_least(10, "a stop")
        .at_least(10, "a prefix");
}

#[test]
fn verdicts_agree_where_components_contend() {
    verdicts_agree_on(100, explored(contended())).at_least(40, "a lasso");
}

#[test]
fn verdicts_agree_where_the_criteria_part() {
    verdicts_agree_on(200, discerning())
        .at_least(15, "progress and justness differ")
        .at_least(25, "justness and weak fairness differ")
        .at_least(10, "weak and strong fairness differ");
}

/// These are too deep for the oracle's search. But a counterexample can still be confirmed, and
/// what holds must hold on every complete path that we try. In a ring, that is all of them.
#[test]
fn deep_formulas_agree_with_their_value_on_paths() {
    let processes = explored(prop_oneof![ring(), contended()]);
    trial::holds(60, (processes, deep_formulas(), walks()), |(process, formulas, walks)| {
        let answers = product::check(&process.model, &formulas, &[]);
        let graph = product::translate(&process.model).explore();
        let paths = paths(&graph, &walks);
        let mut kinds = Kinds::default();
        for (number, formula) in formulas.iter().enumerate() {
            let bad = paths.iter().filter(|path| !formula.holds_on(graph.lts(), path));
            let bad: Vec<_> = bad.collect();
            for (answer, under) in answers_for(&answers, number).into_iter().zip(Criterion::ALL) {
                if let Some(counterexample) = &answer.counterexample {
                    confirm(&graph, counterexample, formula, under, &walks)?;
                    kinds.note("a lasso", counterexample.kind == "lasso");
                } else {
                    let missed = bad.iter().find(|path| graph.is_complete(path, under));
                    prop_assert!(missed.is_none(), "{formula:?} under {under:?}: {missed:?}");
                    kinds.note("a formula holds", true);
                }
            }
        }
        Ok(kinds)
    })
    .at_least(40, "a lasso")
    .at_least(60, "a formula holds");
}

#[test]
fn neither_threads_nor_a_trip_through_pnml_change_an_answer() {
    let processes = explored(prop_oneof![3 => any_model(), 1 => bounded()]);
    trial::holds(100, (processes, formulas()), |(process, formulas)| {
        let model = process.model;
        let alone = product::check(&model, &formulas, &["--threads", "1"]);
        prop_assert_eq!(&product::check(&model, &formulas, &["--threads", "2"]), &alone);
        let verdicts = |answers: Vec<Answer>| -> Vec<_> {
            answers.into_iter().map(|answer| (answer.name, answer.under, answer.verdict)).collect()
        };
        let mut kinds = Kinds::default();
        kinds.note("a counterexample", alone.iter().any(|a| a.counterexample.is_some()));
        prop_assert_eq!(verdicts(product::check_pnml(&model, &formulas)), verdicts(alone));
        Ok(kinds)
    })
    .at_least(50, "a counterexample");
}

#[test]
fn a_just_cycle_gives_each_of_many_components_one_turn() {
    let init = vec![Term::Call(0); 500].into_iter().reduce(Term::beside).unwrap();
    let model = Model { agents: vec![Term::Call(0).after(TAU), Term::Nil], init };
    let answers = product::check(&model, &[Formula::Constant(false).eventually()], &[]);
    let turns = answers_for(&answers, 0).map(|answer| {
        let cycle = &answer.counterexample.as_ref().unwrap().cycle;
        (cycle.len(), cycle.iter().map(|firing| &firing.transition).unique().count())
    });
    assert_eq!(turns, [(1, 1), (500, 500), (500, 500), (500, 500)]);
}

/// The oracle's own search, against paths that were not found by searching.
#[test]
fn the_naive_search_misses_no_violation_on_a_random_walk() {
    let strategy = (explored(any_model()), formula(), walks());
    trial::holds(300, strategy, |(process, formula, walks)| {
        let found = violations(&process, &formula);
        let mut kinds = Kinds::default();
        for path in paths(&process, &walks).iter().filter(|p| !formula.holds_on(process.lts(), p)) {
            for (criterion, found) in Criterion::ALL.into_iter().zip(&found) {
                let complete = process.is_complete(path, criterion);
                prop_assert!(!complete || found.is_some(), "{criterion:?} {path:?}");
                kinds.note("a violating lasso", complete && !path.cycle.is_empty());
            }
        }
        Ok(kinds)
    })
    .at_least(20, "a violating lasso");
}
