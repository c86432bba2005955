//! Claims 1 and 2 of `docs/semantics.md`, on the net that the program writes.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle::action::is_blocking;
use crate::oracle::bisimilarity::{strong_bisimulation, strongly_bisimilar};
use crate::oracle::lts::Path;
use crate::oracle::process::Process;
use crate::oracle::search::follows_justly;
use crate::oracle::system::{Criterion, System};
use crate::product::{self, net::MarkingGraph};
use crate::random::models::{any_model, explored};
use crate::random::trial::{self, Kinds, Outcome};
use crate::random::variants::with_markers;

pub(super) const CASES: u32 = 300;

/// The choices to make on a few random walks.
pub(super) type Walks = Vec<Vec<usize>>;

pub(super) fn walks() -> impl Strategy<Value = Walks> {
    vec(vec(0..60usize, 10), 5)
}

/// Mostly with markers, which leave the other side little choice in how to follow a path.
pub(super) fn processes() -> impl Strategy<Value = Process> {
    explored(prop_oneof![1 => any_model(), 3 => any_model().prop_map(|m| with_markers(&m))])
}

pub(super) fn claim_1(process: &Process, graph: &MarkingGraph) -> Outcome {
    prop_assert!(strongly_bisimilar(process.lts(), graph.lts()), "Claim 1 fails");
    let transitions = &graph.net.transitions;
    prop_assert!(transitions.iter().all(|t| t.blocking == is_blocking(&t.label)));
    for (unit, marking) in graph.net.units.iter().cartesian_product(&graph.markings) {
        prop_assert!(unit.intersection(marking).count() <= 1, "two tokens in the unit {unit:?}");
    }
    let fired = || (0..graph.lts().edges.len()).map(|edge| graph.transition(edge));
    let mut kinds = Kinds::default();
    kinds.note("a read", fired().any(|t| !t.read.is_empty()));
    kinds.note("a handshake", fired().any(|t| t.pre.len() == 2));
    kinds.note("a component splits", fired().any(|t| t.post.len() > t.pre.len()));
    Ok(kinds)
}

/// A just path of either side is followed, step for step, by a just path of the other.
///
/// A marking stands for the terms that are bisimilar to it. Where that is one term, a run's
/// follower is its image, and this is Claim 2 to the letter.
pub(super) fn claim_2(process: &Process, graph: &MarkingGraph, walks: &Walks) -> Outcome {
    let (terms, markings) = (process.lts(), graph.lts());
    let related = strong_bisimulation(terms, markings);
    let mut kinds = Kinds::default();
    kinds.note("each marking stands for one term", related.iter().map(|pair| pair.1).all_unique());
    for path in paths(process, walks) {
        let just = process.is_just(&path);
        prop_assert!(
            !just || follows_justly(graph, (terms, &path), |m, p| related.contains(&(p, m))),
            "no just run of the net follows the just path {}",
            terms.describe(&path)
        );
        if !path.cycle.is_empty() {
            kinds.note(if just { "a just lasso" } else { "an unjust lasso" }, true);
            let fair = process.is_complete(&path, Criterion::WeakFairness);
            kinds.note("a just lasso that is not weakly fair", just && !fair);
        }
    }
    for run in paths(graph, walks).into_iter().filter(|run| graph.is_just(run)) {
        prop_assert!(
            follows_justly(process, (markings, &run), |p, m| related.contains(&(p, m))),
            "no just path of the term follows the just run {}",
            markings.describe(&run)
        );
    }
    Ok(kinds)
}

pub(super) fn paths(system: &impl System, walks: &Walks) -> BTreeSet<Path> {
    walks.iter().flat_map(|choices| system.lts().paths_along(&[], choices)).collect()
}

#[test]
fn the_net_is_safe_and_bisimilar_to_its_term() {
    trial::holds(CASES, processes(), |process| {
        claim_1(&process, &product::translate(&process.model).explore())
    })
    .at_least(25, "a read")
    .at_least(25, "a handshake")
    .at_least(15, "a component splits");
}

#[test]
fn a_path_is_just_exactly_if_it_is_the_image_of_a_just_run() {
    trial::holds(CASES, (processes(), walks()), |(process, walks)| {
        claim_2(&process, &product::translate(&process.model).explore(), &walks)
    })
    .at_least(50, "each marking stands for one term")
    .at_least(40, "a just lasso")
    .at_least(20, "an unjust lasso")
    .at_least(15, "a just lasso that is not weakly fair");
}

#[test]
fn lts_and_stats_describe_the_marking_graph() {
    trial::holds(CASES / 2, processes(), |process| {
        let printed = product::lts(&process.model);
        prop_assert!(strongly_bisimilar(process.lts(), &printed));

        let graph = product::translate(&process.model).explore();
        let (net, lts) = (&graph.net, graph.lts());
        prop_assert_eq!(printed.states.len(), lts.states.len());
        let dead = lts.states.iter().filter(|state| state.outgoing.is_empty()).count();
        let stats = product::stats(&process.model);
        for (part, field, count) in [
            ("net", "places", net.places.len()),
            ("net", "transitions", net.transitions.len()),
            ("net", "read_arcs", net.transitions.iter().map(|t| t.read.len()).sum()),
            ("graph", "markings", lts.states.len()),
            ("graph", "firings", lts.edges.len()),
            ("graph", "dead_markings", dead),
        ] {
            prop_assert_eq!(&stats[part][field], count, "{}", field);
        }
        let mut kinds = Kinds::default();
        kinds.note("a dead marking", dead > 0);
        Ok(kinds)
    })
    .at_least(15, "a dead marking");
}
