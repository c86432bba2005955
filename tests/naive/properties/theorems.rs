//! Theorems 1 and 2 of the paper, through the program.

use proptest::prelude::*;

use crate::oracle::bisimilarity::strongly_bisimilar;
use crate::oracle::process::Process;
use crate::oracle::system::System;
use crate::oracle::term::{Model, Term};
use crate::product;
use crate::random::models::{any_model, explored, outside_agents, unsteered};
use crate::random::terms::{signal, term};
use crate::random::trial::{self, Kinds};
use crate::random::variants::{context, in_context, sequential};

const CASES: u32 = 60;

/// `compare` calls each pair bisimilar, and so does the oracle, given what `lts` prints.
fn all_bisimilar(cases: u32, pairs: impl Strategy<Value = [Model; 2]>) {
    let small = pairs.prop_filter_map("too large", |[left, right]| {
        Some((Process::explore(left)?, Process::explore(right)?))
    });
    trial::holds(cases, small, |(left, right)| {
        prop_assert!(strongly_bisimilar(&product::lts(&left.model), &product::lts(&right.model)));
        prop_assert!(product::compare(&left.model, &right.model, &[]));
        let mut kinds = Kinds::default();
        kinds.note("four states or more", left.lts().states.len() >= 4);
        Ok(kinds)
    })
    .at_least(40, "four states or more");
}

/// The two sides of a law, over the same agents.
fn law(sides: impl Strategy<Value = [Term; 2]>) {
    let pairs = (unsteered(), sides).prop_map(|(model, sides)| {
        sides.map(|side| Model { agents: model.agents.clone(), init: outside_agents(&side) })
    });
    all_bisimilar(CASES, pairs);
}

#[test]
fn bisimilarity_is_a_congruence() {
    let pairs = (explored(any_model()), context()).prop_map(|(process, context)| {
        [&process.model, &sequential(&process)].map(|model| in_context(model, &context))
    });
    all_bisimilar(2 * CASES, pairs);
}

#[test]
fn parallel_composition_is_commutative() {
    law((term(2), term(2)).prop_map(|(p, q)| [p.clone().beside(q.clone()), q.beside(p)]));
}

#[test]
fn parallel_composition_is_associative() {
    law((term(1), term(1), term(1)).prop_map(|(p, q, r)| {
        [p.clone().beside(q.clone()).beside(r.clone()), p.beside(q.beside(r))]
    }));
}

#[test]
fn signalling_is_pseudo_commutative() {
    let signals = (signal(), signal()).prop_filter("the same signal", |(s, t)| s != t);
    law((term(3), signals)
        .prop_map(|(p, (s, t))| [p.clone().emitting(s).emitting(t), p.emitting(t).emitting(s)]));
}
