//! How arcs become a transition's `pre`, `read` and `post`.

use std::iter;

use itertools::Itertools;

use super::kinds::{Kind, kind};
use super::labels::Tokens;
use super::objects::{Node, Objects};
use crate::limits::{Budget, Limits};
use crate::net::{Net, PlaceId, Transition};
use crate::source::Diagnostic;

/// An arc of weight `k` lists its place `k` times, and each costs this much of the expansion limit.
const COST_OF_A_TOKEN: u64 = 4;

pub(super) fn connect(
    net: &mut Net,
    objects: &Objects,
    tokens: &mut Tokens,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let mut budget = Budget::new(*limits);
    for &arc in &objects.arcs {
        let kind = kind(arc)?;
        let weight = tokens.weight(arc)?;
        if !budget.spend(weight.saturating_mul(COST_OF_A_TOKEN)) {
            return Err(arc
                .error(format!("the weight of {arc} exceeds the expansion limit"))
                .help("raise the limit with --max-expansion"));
        }
        // TAPAAL's <transportArc> goes from a place through a transition to a place.
        let stops = ["source", "transition", "target"].into_iter();
        let stops = stops.filter(|&stop| stop != "transition" || arc.attribute(stop).is_some());
        for (from, to) in stops.tuple_windows() {
            let (place, t, is_input) = match (objects.node(arc, from)?, objects.node(arc, to)?) {
                (Node::Place(place), Node::Transition(t)) => (place, t, true),
                (Node::Transition(t), Node::Place(place)) => (place, t, false),
                (Node::Subprocess, Node::Place(_)) | (Node::Place(_), Node::Subprocess) => continue,
                (Node::Place(_), _) => return Err(arc.error(format!("{arc} joins two places"))),
                _ => return Err(arc.error(format!("{arc} joins two transitions"))),
            };
            let transition = &mut net.transitions[t];
            let copies = iter::repeat_n(place, weight as usize);
            match kind {
                Kind::Ordinary if is_input => transition.pre.extend(copies),
                Kind::Ordinary => transition.post.extend(copies),
                Kind::Read if weight == 1 => transition.read.push(place),
                // Reading two tokens is as impossible in a safe net as taking them.
                _ => {
                    transition.pre.extend(copies.clone());
                    transition.post.extend(copies);
                }
            }
        }
    }
    net.transitions.iter_mut().for_each(normalise);
    Ok(())
}

/// Sorts the places. As in Tina, a test of a token that is also consumed adds nothing.
fn normalise(transition: &mut Transition) {
    let Transition { pre, read, post, .. } = transition;
    for places in [&mut *pre, &mut *read, post] {
        places.sort_unstable();
    }
    read.dedup();
    read.retain(|place| pre.binary_search(place).is_err());
}

/// Whether the transition takes one token from the place and puts one back.
pub(super) fn is_pair(transition: &Transition, place: PlaceId) -> bool {
    let first = transition.pre.partition_point(|&other| other < place);
    transition.pre[first..].iter().take(2).filter(|&&other| other == place).count() == 1
        && transition.post.binary_search(&place).is_ok()
}

/// Turns these pairs of arcs into read arcs.
pub(super) fn read_pairs(transition: &mut Transition, mut places: Vec<PlaceId>) {
    places.sort_unstable();
    places.dedup();
    for side in [&mut transition.pre, &mut transition.post] {
        let mut pending = places.iter().peekable();
        side.retain(|place| pending.next_if_eq(&place).is_none());
    }
    transition.read.extend(places);
    normalise(transition);
}

pub(super) fn read_all_pairs(transition: &mut Transition) {
    let pairs = transition.pre.iter().copied().filter(|&place| is_pair(transition, place));
    read_pairs(transition, pairs.collect());
}
