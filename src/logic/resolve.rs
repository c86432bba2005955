//! What the atoms of a formula mean on one net.

use rustc_hash::FxHashMap;

use super::{Atom, Formula, Pattern, TokenSum};
use crate::net::{Net, Place, PlaceId, TransitionId};

/// An atom in terms of places and transitions. Lists are sorted; an empty one is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// Halfway along one of these.
    Firing(Vec<TransitionId>),
    /// One of these is enabled.
    Enabled(Vec<TransitionId>),
    /// One of these is marked.
    Marked(Vec<PlaceId>),
    AtMost(TokenSum, TokenSum),
}

impl Test {
    /// How many places and transitions it speaks of.
    pub fn size(&self) -> usize {
        match self {
            Self::Firing(transitions) | Self::Enabled(transitions) => transitions.len(),
            Self::Marked(places) => places.len(),
            Self::AtMost(left, right) => left.places.len() + right.places.len(),
        }
    }

    pub fn is_never_true(&self) -> bool {
        self.size() == 0 && !matches!(self, Self::AtMost(..))
    }
}

/// Resolves each distinct atom once.
pub(crate) struct Resolver<'a> {
    net: &'a Net,
    visible: Vec<TransitionId>,
    known: FxHashMap<Atom, Test>,
}

impl<'a> Resolver<'a> {
    pub fn new(net: &'a Net) -> Self {
        let visible = net.transitions.indices().filter(|&t| !net.transitions[t].is_silent());
        Self { net, visible: visible.collect(), known: FxHashMap::default() }
    }

    pub fn formula(&mut self, formula: &Formula) -> Formula<Test> {
        formula.map(&mut |atom| self.atom(atom))
    }

    pub fn atom(&mut self, atom: &Atom) -> Test {
        if let Some(test) = self.known.get(atom) {
            return test.clone();
        }
        let test = match atom {
            // In a foreign net, a bare name that is no transition's may be a place's.
            Atom::Action(pattern) => match (self.labelled(pattern), self.foreign_places(pattern)) {
                (none, places) if none.is_empty() && !places.is_empty() => Test::Marked(places),
                (transitions, _) => Test::Firing(transitions),
            },
            Atom::Enabled(pattern) => Test::Enabled(self.labelled(pattern)),
            Atom::Emits(pattern) => {
                Test::Marked(self.places(|p| p.emits.iter().any(|signal| pattern.matches(signal))))
            }
            Atom::At(pattern) => {
                let calls = self.places(|p| p.calls.iter().any(|call| pattern.matches(call)));
                Test::Marked(if calls.is_empty() { self.foreign_places(pattern) } else { calls })
            }
            Atom::Fireable(transitions) => {
                let mut transitions = transitions.clone();
                transitions.sort_unstable();
                Test::Enabled(transitions)
            }
            Atom::AtMost(left, right) => Test::AtMost(left.clone(), right.clone()),
        };
        self.known.insert(atom.clone(), test.clone());
        test
    }

    /// The visible transitions with such a label or, failing that, the foreign one with this id.
    fn labelled(&self, pattern: &Pattern) -> Vec<TransitionId> {
        let visible = || self.visible.iter().map(|&id| (id, &self.net.transitions[id]));
        let by_label: Vec<_> = visible().filter(|(_, t)| pattern.matches(&t.label)).collect();
        let by_id = || visible().filter(|(_, t)| t.parts.is_empty() && pattern.matches(&t.id));
        let found = if by_label.is_empty() { by_id().collect() } else { by_label };
        found.into_iter().map(|(id, _)| id).collect()
    }

    /// The places with such a name or, failing that, id. A place that came from a model is named
    /// by its term, which formulas do not speak of.
    fn foreign_places(&self, pattern: &Pattern) -> Vec<PlaceId> {
        let by_name = self.places(|p| p.origin.is_none() && pattern.matches(&p.name));
        let by_id = || self.places(|p| p.origin.is_none() && pattern.matches(&p.id));
        if by_name.is_empty() { by_id() } else { by_name }
    }

    fn places(&self, wanted: impl Fn(&Place) -> bool) -> Vec<PlaceId> {
        self.net.places.iter_enumerated().filter(|(_, p)| wanted(p)).map(|(id, _)| id).collect()
    }
}
