//! Bisimilarity as the greatest fixed point: strike out pairs until every step has an answer.

use std::collections::BTreeSet;

use itertools::iproduct;

use super::action::TAU;
use super::lts::Lts;

/// The labels and targets of each state's steps.
type Moves = Vec<BTreeSet<(String, usize)>>;

/// Pairs of a state on the left and one on the right.
pub(crate) type Relation = BTreeSet<(usize, usize)>;

pub(crate) fn strong_bisimulation(left: &Lts, right: &Lts) -> Relation {
    greatest(left, right, Moves::clone)
}

pub(crate) fn strongly_bisimilar(left: &Lts, right: &Lts) -> bool {
    strong_bisimulation(left, right).contains(&(0, 0))
}

pub(crate) fn weakly_bisimilar(left: &Lts, right: &Lts) -> bool {
    greatest(left, right, with_silent_steps).contains(&(0, 0))
}

fn greatest(left: &Lts, right: &Lts, answers: fn(&Moves) -> Moves) -> Relation {
    let (left, right) = (moves(left), moves(right));
    let (left_answers, right_answers) = (answers(&left), answers(&right));
    let mut related: Relation = iproduct!(0..left.len(), 0..right.len()).collect();
    loop {
        let survives = |&(p, q): &(usize, usize)| {
            let answered = |a, p, b, q| a == b && related.contains(&(p, q));
            left[p]
                .iter()
                .all(|(a, p)| right_answers[q].iter().any(|(b, q)| answered(a, *p, b, *q)))
                && (right[q].iter())
                    .all(|(b, q)| left_answers[p].iter().any(|(a, p)| answered(a, *p, b, *q)))
        };
        let survivors: Relation = related.iter().copied().filter(survives).collect();
        if survivors.len() == related.len() {
            return related;
        }
        related = survivors;
    }
}

/// Emission counts as a self-loop, as in the proof of Theorem 2.
fn moves(lts: &Lts) -> Moves {
    let of = |state: usize| {
        let steps = lts.edges_from(state).map(|edge| (edge.label.clone(), edge.target));
        steps.chain(lts.states[state].emits.iter().map(|s| (format!("^{s}"), state))).collect()
    };
    (0..lts.states.len()).map(of).collect()
}

/// Any number of silent steps, with at most one other step among them.
fn with_silent_steps(moves: &Moves) -> Moves {
    let from = |state: usize| {
        let mut found = BTreeSet::new();
        let mut pending = vec![(TAU.to_owned(), state)];
        while let Some((so_far, state)) = pending.pop() {
            if found.insert((so_far.clone(), state)) {
                for (label, target) in &moves[state] {
                    if so_far == TAU {
                        pending.push((label.clone(), *target));
                    } else if label == TAU {
                        pending.push((so_far.clone(), *target));
                    }
                }
            }
        }
        found
    };
    (0..moves.len()).map(from).collect()
}
