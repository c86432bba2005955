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
    /// Under fairness, the tokens that a non-blocking transition consumes.
    tokens: Vec<Token>,
}

/// The token on a place. A transition that consumes nothing has one of its own.
struct Token {
    name: String,
    /// The condition that it is there.
    present: String,
    /// The condition that a non-blocking transition that consumes it is enabled.
    wanted: String,
}

impl<'a> Monitor<'a> {
    pub fn new(net: &'a Net, criterion: Criterion) -> Self {
        let mut consumers: IndexVec<PlaceId, Vec<String>> = index_vec![vec![]; net.places.len()];
        let mut tokens = vec![];
        for t in non_blocking(net).filter(|_| criterion >= Criterion::WeakFairness) {
            let pre = &net.transitions[t].pre;
            pre.iter().for_each(|&place| consumers[place].push(enabled(t)));
            if pre.is_empty() {
                tokens.push(Token { name: enabled(t), present: "true".into(), wanted: enabled(t) });
            }
        }
        for (place, consumers) in consumers.into_iter_enumerated().filter(|(_, c)| !c.is_empty()) {
            tokens.push(Token {
                name: marked(place),
                present: marked(place),
                wanted: any(consumers),
            });
        }
        Self { net, criterion, tokens }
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
        let flags: Vec<_> =
            self.net.places.indices().map(taken_from).chain(raised).unique().collect();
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

    fn duties(&self) -> Vec<String> {
        let tokens = self.tokens.iter();
        match self.criterion {
            Criterion::Progress => vec![],
            Criterion::Justness => {
                non_blocking(self.net).map(|t| self.disabled_or_interfered_with(t)).collect()
            }
            Criterion::WeakFairness => tokens
                .map(|token| any([taken(&token.name), format!("!{}", token.wanted)]))
                .collect(),
            Criterion::StrongFairness => tokens
                .map(|Token { name, present, .. }| {
                    any([taken(name), format!("!{present}"), resting(name)])
                })
                .collect(),
        }
    }

    fn disabled_or_interfered_with(&self, t: TransitionId) -> String {
        let reads = self.net.transitions[t].read.iter().copied().map(taken_from);
        any([format!("!{}", enabled(t))].into_iter().chain(self.flags(t)).chain(reads))
    }

    /// Strong fairness also excuses a token that is never wanted again. The monitor may guess so
    /// when the token is due, and halts the run if that turns out wrong.
    fn guess(&self, code: &mut Code) {
        code.declarations.push("bit refuted; /* a resting token was wanted again */".into());
        for (index, Token { name, present, wanted }) in self.tokens.iter().enumerate() {
            let resting = resting(name);
            code.declarations.push(format!("bit {resting};"));
            let guard = all([format!("due == {index}"), present.clone(), format!("!{resting}")]);
            code.moves.push(format!("ready && {guard} -> {resting} = 1"));
            code.updates.push(format!("refuted = (refuted || {resting} && {wanted})"));
        }
    }

    /// The bits that are raised for the length of a step that fires this transition.
    fn flags(&self, t: TransitionId) -> Vec<String> {
        match self.net.transitions[t].pre.as_slice() {
            _ if self.criterion == Criterion::Progress => vec![],
            [] => vec![taken(&enabled(t))],
            pre => pre.iter().copied().map(taken_from).collect(),
        }
    }
}

fn non_blocking(net: &Net) -> impl Iterator<Item = TransitionId> {
    net.transitions.indices().filter(|&t| !net.transitions[t].blocking)
}

fn taken(token: &str) -> String {
    format!("taken_{token}")
}

fn taken_from(place: PlaceId) -> String {
    taken(&marked(place))
}

fn resting(token: &str) -> String {
    format!("resting_{token}")
}
