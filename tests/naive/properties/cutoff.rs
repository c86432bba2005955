//! Verdicts on a model with `cutoff`, against the unbounded model that it was cut from.

use proptest::prelude::*;

use super::claims::walks;
use super::verdicts::{answers_for, confirm};
use crate::oracle::ltl::{Formula, positions};
use crate::oracle::lts::Lts;
use crate::oracle::process::Process;
use crate::oracle::search::violations;
use crate::oracle::system::{Criterion, System};
use crate::product;
use crate::random::formulas::formulas;
use crate::random::models::explored;
use crate::random::trial::{self, Kinds};
use crate::random::variants::{bounded, unbounded};

/// Whether the formula is an invariant that fails on the way, even if every run then meets a cutoff.
fn fails_on_the_way(formula: &Formula, lts: &Lts) -> bool {
    let mut passed = (0..lts.edges.len()).flat_map(|edge| positions(lts, edge));
    formula.invariant().is_some_and(|f| passed.any(|here| !f.holds_at(here, &|_| true)))
}

#[test]
fn a_cutoff_neither_invents_nor_hides_a_violation() {
    let both = explored(bounded()).prop_filter_map("too large", |bounded| {
        Some((Process::explore(unbounded(&bounded.model))?, bounded))
    });
    trial::holds(200, (both, formulas(), walks()), |((whole, bounded), formulas, walks)| {
        let answers = product::check(&bounded.model, &formulas, &[]);
        let graph = product::translate(&bounded.model).explore();
        let reached = bounded.lts().states.iter().any(|state| state.cutoff);
        let unviolated = if reached { "holds-within-bound" } else { "holds" };
        let mut kinds = Kinds::default();
        for (number, formula) in formulas.iter().enumerate() {
            let (within, anywhere) = (violations(&bounded, formula), violations(&whole, formula));
            for (i, answer) in answers_for(&answers, number).into_iter().enumerate() {
                let within = within[i].is_some() || fails_on_the_way(formula, bounded.lts());
                if let Some(run) = &answer.counterexample {
                    prop_assert_eq!(&answer.verdict, "violated");
                    prop_assert!(anywhere[i].is_some(), "invented: {formula:?}: {answer:?}");
                    confirm(&graph, run, formula, Criterion::ALL[i], &walks)?;
                    kinds.note("a violation within the bound", reached);
                } else {
                    prop_assert_eq!(&answer.verdict, unviolated, "{:?}", formula);
                    prop_assert!(!within, "missed: {formula:?}: {answer:?}");
                    kinds.note("a violation beyond the bound", anywhere[i].is_some());
                }
            }
        }
        Ok(kinds)
    })
    .at_least(5, "a violation beyond the bound")
    .at_least(10, "a violation within the bound");
}
