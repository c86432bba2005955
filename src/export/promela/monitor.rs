//! Tells the complete runs from the others.
//!
//! A criterion is a list of duties, each of which a complete run meets infinitely often. The
//! counter `due` waits for one duty after the other, and `round` is raised when it has seen them
//! all. A run that may stop goes on with idle steps, in which every duty is met.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{Code, all, any, enabled, marked};
use crate::net::{Criterion, Net, PlaceId, TransitionId};

pub(super) struct Monitor<'a> {
    net: &'a Net,
    criterion: Criterion,
    /// Under fairness, the places that a non-blocking transition consumes, each with the condition
    /// that one such transition is enabled.
    wanted: Vec<(PlaceId, String)>,
}

impl<'a> Monitor<'a> {
    pub fn new(net: &'a Net, criterion: Criterion) -> Self {
        let mut consumers: IndexVec<PlaceId, Vec<String>> = index_vec![vec![]; net.places.len()];
        if criterion >= Criterion::WeakFairness {
            for t in non_blocking(net) {
                net.transitions[t].pre.iter().for_each(|&place| consumers[place].push(enabled(t)));
            }
        }
        let wanted = (consumers.into_iter_enumerated())
            .filter(|(_, consumers)| !consumers.is_empty())
            .map(|(place, consumers)| (place, any(consumers)));
        Self { net, criterion, wanted: wanted.collect() }
    }

    /// The statements by which a transition tells the monitor that it fires.
    pub fn notes(&self, transition: TransitionId) -> Vec<String> {
        self.flags(transition).into_iter().map(|flag| format!("{flag} = 1")).collect()
    }

    /// The condition under which the monitor has guessed wrong, if it guesses.
    pub fn failure(&self) -> Option<String> {
        (self.criterion == Criterion::StrongFairness).then(|| "refuted".into())
    }

    pub fn code(&self) -> Code {
        let duties = self.duties();
        let raised = self.net.transitions.indices().flat_map(|t| self.flags(t));
        let flags: Vec<_> = self.net.places.indices().map(taken).chain(raised).unique().collect();
        let mut code = Code::default();
        code.declarations.extend([
            format!("/* A run is complete under {} if `round` recurs. */", self.criterion),
            "bit round;".into(),
            "int due; /* the duty that the run has to meet next */".into(),
        ]);
        code.declarations.extend(flags.iter().map(|flag| format!("bit {flag};")));
        let urgent = any(non_blocking(self.net).map(enabled));
        code.moves.push(format!("ready && !{urgent} /* the run may stop here */"));
        if self.criterion == Criterion::StrongFairness {
            self.guess(&mut code);
        }
        for (index, duty) in duties.iter().enumerate() {
            code.updates.push(format!("due = due + (due == {index} && {duty})"));
        }
        code.updates.push(format!("round = (due == {} && !halted)", duties.len()));
        code.updates.push("due = (round -> 0 : due)".into());
        code.updates.extend(flags.iter().map(|flag| format!("{flag} = 0")));
        code
    }

    /// Those of the wanted places come first, in their order.
    fn duties(&self) -> Vec<String> {
        let of_places = self.wanted.iter().map(|(place, wanted)| match self.criterion {
            Criterion::StrongFairness => {
                any([taken(*place), format!("!{}", marked(*place)), resting(*place)])
            }
            _ => any([taken(*place), format!("!{wanted}")]),
        });
        // Fairness to its tokens is justice to a transition, unless it consumes none.
        let owed = non_blocking(self.net).filter(|&t| match self.criterion {
            Criterion::Progress => false,
            Criterion::Justness => true,
            _ => self.net.transitions[t].pre.is_empty(),
        });
        of_places.chain(owed.map(|t| self.disabled_or_interfered_with(t))).collect()
    }

    fn disabled_or_interfered_with(&self, t: TransitionId) -> String {
        let reads = self.net.transitions[t].read.iter().copied().map(taken);
        any([format!("!{}", enabled(t))].into_iter().chain(self.flags(t)).chain(reads))
    }

    /// Strong fairness also excuses a token that is never wanted again. The monitor may guess so
    /// when the token is due, and halts the run if that turns out wrong.
    fn guess(&self, code: &mut Code) {
        code.declarations.push("bit refuted; /* a resting place was wanted again */".into());
        for (index, (place, wanted)) in self.wanted.iter().enumerate() {
            let resting = resting(*place);
            code.declarations.push(format!("bit {resting};"));
            let guard = all([format!("due == {index}"), marked(*place), format!("!{resting}")]);
            code.moves.push(format!("ready && {guard} -> {resting} = 1"));
            code.updates.push(format!("refuted = (refuted || {resting} && {wanted})"));
        }
    }

    /// The bits that are raised for the length of a step that fires this transition.
    fn flags(&self, t: TransitionId) -> Vec<String> {
        match self.net.transitions[t].pre.as_slice() {
            _ if self.criterion == Criterion::Progress => vec![],
            [] => vec![format!("fired_{}", enabled(t))],
            pre => pre.iter().copied().map(taken).collect(),
        }
    }
}

fn non_blocking(net: &Net) -> impl Iterator<Item = TransitionId> {
    net.transitions.indices().filter(|&t| !net.transitions[t].blocking)
}

fn taken(place: PlaceId) -> String {
    format!("taken_{}", marked(place))
}

fn resting(place: PlaceId) -> String {
    format!("resting_{}", marked(place))
}
