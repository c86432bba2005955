//! From a term to its net, as the least fixed point of `docs/semantics.md`.
//!
//! A place is found when a transition may mark it, and a transition when all its places have been
//! found. No marking is ever visited, so the cost follows the net and not its state space.

mod assemble;
mod components;
mod growth;
mod lint;
mod position;

use std::collections::VecDeque;
use std::rc::Rc;

use index_vec::{IndexVec, define_index_type};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::source::{Diagnostic, Sources};
use crate::system::System;
use crate::term::{Action, Fallible, LabelId, Node, ShapeId, Step, TermId, Terms};
use growth::{Lineage, Splits};
use position::{PositionId, Positions};

// Places in the order in which they are found. The net numbers them unit by unit.
define_index_type! { struct ComponentId = u32; }

/// What one place or transition costs, in units of the expansion limit.
const NODE_COST: u64 = 20;

/// A place: a term at a position.
struct Component {
    term: TermId,
    position: PositionId,
    lineage: Lineage,
    /// The signals that get out of the system.
    emits: Vec<LabelId>,
}

/// A step or signal of one component.
#[derive(Clone, Copy)]
struct Offer {
    component: ComponentId,
    step: Step,
}

/// All that tells two transitions apart.
#[derive(PartialEq, Eq, Hash)]
struct Effect {
    label: Action,
    channel: Option<LabelId>,
    pre: [Option<ComponentId>; 2],
    read: Option<ComponentId>,
    post: Vec<ComponentId>,
}

/// The offers of one action within one scope, by the position at which they entered it.
type Waiting = IndexMap<PositionId, Vec<Offer>, FxBuildHasher>;

struct Translation<'t, 'a> {
    terms: &'t mut Terms<'a>,
    positions: Positions,
    components: IndexVec<ComponentId, Component>,
    /// The components that a term has at a position.
    known: FxHashMap<(PositionId, ShapeId), Rc<[ComponentId]>>,
    splits: Splits,
    unexplored: VecDeque<ComponentId>,
    waiting: FxHashMap<(PositionId, Action), Waiting>,
    /// Each with its mover, and its partner if it has one.
    transitions: IndexMap<Effect, (Offer, Option<Offer>), FxBuildHasher>,
}

/// The net of a term, without checks, and what is suspect about it.
pub(crate) fn translate(
    terms: &mut Terms,
    root: TermId,
    sources: &Sources,
) -> Fallible<(System, Vec<Diagnostic>)> {
    let mut translation = Translation {
        terms,
        positions: Positions::new(),
        components: IndexVec::new(),
        known: FxHashMap::default(),
        splits: Splits::default(),
        unexplored: VecDeque::new(),
        waiting: FxHashMap::default(),
        transitions: IndexMap::default(),
    };
    let initial = translation.fixed_point(root).map_err(|error| translation.blame(error))?;
    translation.waiting = FxHashMap::default();
    let warnings = translation.lint(&initial)?;
    Ok((translation.assemble(&initial, sources)?, warnings))
}

impl Translation<'_, '_> {
    /// Returns the initial marking.
    fn fixed_point(&mut self, root: TermId) -> Fallible<Rc<[ComponentId]>> {
        let initial = self.components_of(root, Positions::ROOT, None)?;
        while let Some(component) = self.unexplored.pop_front() {
            for step in self.steps(component)? {
                self.travel(Offer { component, step })?;
            }
        }
        Ok(initial)
    }

    fn is_cutoff(&self, component: ComponentId) -> bool {
        *self.terms.node(self.head(component)) == Node::Cutoff
    }

    /// What a component's term stands for, if it is a call.
    fn head(&self, component: ComponentId) -> TermId {
        let term = self.components[component].term;
        self.terms.aliases(term).last().unwrap_or(term)
    }

    fn steps(&mut self, component: ComponentId) -> Fallible<Vec<Step>> {
        if self.is_cutoff(component) {
            return Ok(vec![]);
        }
        self.terms.steps(self.components[component].term)
    }

    /// Takes an offer outward through the static operators, meeting partners on the way.
    fn travel(&mut self, offer: Offer) -> Fallible<()> {
        let mut action = offer.step.action;
        let mut entry = self.components[offer.component].position;
        while action != Action::Tau {
            self.meet(offer, action, entry)?;
            let Some((wrapper, outside)) = self.positions.way_out(entry) else { break };
            match self.terms.pass(wrapper, action, offer.step.span)? {
                Some(passed) => (action, entry) = (passed, outside),
                None => return Ok(()),
            }
        }
        if let Action::Emission(signal) = action {
            self.components[offer.component].emits.push(signal);
            return Ok(());
        }
        self.add_transition(action, offer.step.channel, offer, None)
    }

    /// Pairs an offer with those that came to its scope before it, and waits for later ones.
    fn meet(&mut self, offer: Offer, action: Action, entry: PositionId) -> Fallible<()> {
        let scope = self.positions.scope(entry);
        if scope == entry {
            return Ok(());
        }
        let (mut partners, mut cost) = (vec![], NODE_COST);
        for waiting in action.partners().filter_map(|other| self.waiting.get(&(scope, other))) {
            for (&other_entry, offers) in waiting {
                cost += 1;
                if self.positions.are_parallel(entry, other_entry) {
                    partners.extend_from_slice(offers);
                }
            }
        }
        self.terms.eval.spend(cost, offer.step.span)?;
        for partner in partners {
            let leads = matches!(action, Action::CoName(_)) || partner.step.is_emission();
            let (first, second) = if leads { (offer, partner) } else { (partner, offer) };
            self.add_transition(Action::Tau, action.label(), first, Some(second))?;
        }
        self.waiting.entry((scope, action)).or_default().entry(entry).or_default().push(offer);
        Ok(())
    }

    fn add_transition(
        &mut self,
        label: Action,
        channel: Option<LabelId>,
        mover: Offer,
        partner: Option<Offer>,
    ) -> Fallible<()> {
        let emitter = partner.filter(|offer| offer.step.is_emission());
        let movers = [Some(mover), partner.filter(|_| emitter.is_none())];
        let mut post = vec![];
        for Offer { component, step } in movers.into_iter().flatten() {
            let Component { position, lineage, .. } = self.components[component];
            post.extend_from_slice(&self.components_of(step.target, position, lineage)?);
        }
        self.terms.eval.spend(NODE_COST + post.len() as u64, mover.step.span)?;
        let mut pre = movers.map(|offer| offer.map(|offer| offer.component));
        pre.sort_unstable();
        post.sort_unstable();
        let effect = Effect { label, channel, pre, read: emitter.map(|e| e.component), post };
        self.transitions.entry(effect).or_insert((mover, partner));
        self.within_net_limit(mover.step.span)
    }
}
