//! Models made from other models.

use proptest::prelude::*;
use proptest::sample::Index;

use super::models::{HOLE, any_model, outside_agents};
use super::terms::{action, operator_on, signal, term};
use crate::oracle::action::TAU;
use crate::oracle::process::Process;
use crate::oracle::system::System;
use crate::oracle::term::{Model, Term};

/// Makes each agent and continuation emit a signal of its own that nobody reads, so that few
/// different terms stay bisimilar. Components stay what they were.
pub(crate) fn with_markers(model: &Model) -> Model {
    let mut count = 0;
    let mut mark = |term: &Term| {
        count += 1;
        let is_component = !term.is_static() && !matches!(term, Term::Call(_));
        if is_component { term.clone().emitting(&format!("m{count}")) } else { term.clone() }
    };
    let mut marked = model.rewrite(|term| match term {
        Term::Prefix(..) | Term::Parallel(..) => term.map(&mut mark),
        _ => term,
    });
    marked.agents = marked.agents.iter().map(mark).collect();
    marked
}

/// A bisimilar model with one more agent for each state, and no static operator in those.
pub(crate) fn sequential(process: &Process) -> Model {
    let (lts, mut agents) = (process.lts(), process.model.agents.clone());
    let first = agents.len();
    agents.extend(lts.states.iter().enumerate().map(|(number, state)| {
        let steps = lts.edges_from(number).map(|e| Term::Call(first + e.target).after(&e.label));
        let sum = steps.reduce(Term::plus).unwrap_or(Term::Nil);
        state.emits.iter().fold(sum, |p, signal| p.emitting(signal))
    }));
    Model { agents, init: Term::Call(first) }
}

/// One to three operators around a hole.
pub(crate) fn context() -> impl Strategy<Value = Term> {
    let around = |inner: BoxedStrategy<Term>| operator_on(inner, term(1)).boxed();
    let one = around(Just(HOLE).boxed());
    prop_oneof![one.clone(), around(one.clone()), around(around(one))]
        .prop_map(|context| outside_agents(&context))
}

pub(crate) fn in_context(model: &Model, context: &Term) -> Model {
    let init = context.rewrite(&mut |term| if term == HOLE { model.init.clone() } else { term });
    Model { agents: model.agents.clone(), init }
}

/// A small change to a prefix `α.P`.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    /// `α.tau.P`
    Delay,
    /// `α.P + α.tau.P`
    MayDelay,
    /// `tau.α.P`
    DelayBefore,
    /// `α.P + α.0`
    MayStop,
    /// `β.P`
    Rename(&'static str),
    /// `(α.P)^s`
    Emit(&'static str),
    /// `α.cutoff`
    Cut,
}

pub(crate) fn behavioural_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        Just(Edit::Delay),
        Just(Edit::MayDelay),
        Just(Edit::DelayBefore),
        Just(Edit::MayStop),
        action().prop_map(Edit::Rename),
        signal().prop_map(Edit::Emit),
    ]
}

impl Edit {
    /// Changes the one prefix that `which` picks, if there is any.
    pub fn apply(&self, model: &Model, which: Index) -> Model {
        let mut prefixes = 0;
        model.rewrite(|term| {
            prefixes += usize::from(matches!(term, Term::Prefix(..)));
            term
        });
        let mut chosen = (0..prefixes).map(|n| n == which.index(prefixes));
        model.rewrite(|term| match &term {
            Term::Prefix(action, p) if chosen.next() == Some(true) => {
                self.of(action, Term::clone(p))
            }
            _ => term,
        })
    }

    fn of(&self, action: &str, p: Term) -> Term {
        match self {
            Self::Delay => p.after(TAU).after(action),
            Self::MayDelay => p.clone().after(action).plus(p.after(TAU).after(action)),
            Self::DelayBefore => p.after(action).after(TAU),
            Self::MayStop => p.after(action).plus(Term::Nil.after(action)),
            Self::Rename(other) => p.after(other),
            Self::Emit(signal) => p.after(action).emitting(signal),
            Self::Cut => Term::Cutoff(p.into()).after(action),
        }
    }
}

/// A model in which `cutoff` has taken the place of two continuations.
pub(crate) fn bounded() -> impl Strategy<Value = Model> {
    (any_model(), any::<[Index; 2]>()).prop_map(|(model, cuts)| {
        cuts.into_iter().fold(model, |model, which| Edit::Cut.apply(&model, which))
    })
}

/// The model that a bounded one stands for.
pub(crate) fn unbounded(model: &Model) -> Model {
    model.rewrite(|term| match term {
        Term::Cutoff(hidden) => Term::clone(&hidden),
        _ => term,
    })
}
