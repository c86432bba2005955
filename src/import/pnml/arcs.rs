//! Arcs: their kinds, and how they become a transition's `pre`, `read` and `post`.

use itertools::Itertools;

use super::labels::{Tokens, content};
use super::objects::{Node, Objects};
use crate::import::xml::Element;
use crate::limits::{Budget, Limits};
use crate::net::{Net, PlaceId, Transition};
use crate::source::Diagnostic;

/// An arc of weight `k` lists its place `k` times, and each costs this much of the expansion limit.
const COST_OF_A_TOKEN: u64 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Ordinary,
    Read,
    /// One arc with two heads, which stands for a pair.
    Both,
    /// Changes the firing rule in a way that our nets cannot say.
    Unsupported(&'static str),
}

impl Kind {
    fn from_word(word: &str) -> Option<Self> {
        let word = word.to_ascii_lowercase();
        Some(match word.trim_end_matches("arc").trim_end_matches(['-', '_', ' ']) {
            // `timed` and `transport` are TAPAAL's, and differ only in the age of the tokens.
            "" | "normal" | "ordinary" | "regular" | "input" | "output" | "timed" | "transport" => {
                Self::Ordinary
            }
            "read" | "test" => Self::Read,
            "both" | "biflow" => Self::Both,
            "reset" | "flush" => Self::Unsupported("a reset arc"),
            word if word.contains("inhibit") => Self::Unsupported("an inhibitor arc"),
            _ => return None,
        })
    }
}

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
            let copies = std::iter::repeat_n(place, weight as usize);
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

fn kind(arc: Element) -> Result<Kind, Diagnostic> {
    // TAPAAL says it in the element's name or an attribute; Tina and PIPE in <type>; ProM, pm4py
    // and the standard's extension in <arctype>.
    let is_type = |label: &Element| matches!(label.name(), "type" | "arctype" | "arcType");
    let attributes = ["type", "arctype"].into_iter().filter_map(|name| arc.attribute(name));
    let words = attributes.chain([arc.name()]).map(str::to_owned);
    let mut kinds = vec![];
    for word in words.chain(arc.children().filter(is_type).map(content)) {
        let unknown = || arc.error(format!("{arc} is of the unknown type `{word}`"));
        kinds.push(Kind::from_word(word.trim()).ok_or_else(unknown)?);
    }
    // SNAKES wraps the inscription in <test> or <inhibitor>. Others use a part of their own, in
    // which an unknown word may mean anything.
    let parts = arc.children().filter(|part| matches!(part.name(), "inscription" | "toolspecific"));
    for mark in parts.flat_map(Element::descendants) {
        let word = if is_type(&mark) { content(mark) } else { mark.name().into() };
        kinds.extend(Kind::from_word(&word).filter(|_| content(mark) != "false"));
    }
    kinds.retain(|&kind| kind != Kind::Ordinary);
    kinds.dedup();
    match kinds[..] {
        [] => Ok(Kind::Ordinary),
        [Kind::Unsupported(what), ..] => Err(arc
            .error(format!("{arc} is {what}"))
            .help("only ordinary arcs and read arcs are supported")),
        [kind] => Ok(kind),
        _ => Err(arc.error(format!("{arc} is marked as two kinds of arc"))),
    }
}
