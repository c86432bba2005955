//! The product of a marking graph and an automaton, computed as it is needed.
//!
//! A node is a marking, with the state of the automaton before it reads that marking in a spare
//! field. A move reads the marking and then, if an atom speaks of the transition, the position
//! halfway along it. Halfway along any other transition the atoms are as before, and a formula
//! without *next* cannot tell whether that position is there.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Completeness;
use super::fairness::Fairness;
use crate::analyse::packed::{Field, Moment, Packing, Player, Predicate, Stepper};
use crate::analyse::search::{Expander, Metered, Store, Width};
use crate::analyse::{Limit, Resources};
use crate::logic::{self, Automaton, Formula, Test};
use crate::net::{Net, RunKind, TransitionId};

pub(super) struct Product<'a, W> {
    pub net: &'a Net,
    pub packing: &'a Packing,
    pub width: W,
    pub initial: Vec<u64>,
    pub fairness: Fairness,
    /// The transitions of the components that the formula speaks of.
    pub relevant: FixedBitSet,
    stepper: Stepper<W>,
    field: Field,
    states: Vec<State>,
    /// The transitions that make an action atom true.
    watched: FixedBitSet,
}

struct State {
    at_marking: Vec<Edge>,
    halfway: Vec<Edge>,
    at_rest: Predicate,
    /// Whether a marking that is cut off certainly leads to the final state.
    final_at_cutoff: Predicate,
    recurs: bool,
}

struct Edge {
    guard: Predicate,
    target: u32,
    promises: u64,
    is_final: bool,
}

/// An edge of the product.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub transition: TransitionId,
    /// The automaton's state after it.
    pub target: u32,
    pub promises: u64,
}

impl<'a, W: Width> Product<'a, W> {
    pub fn new(
        net: &'a Net,
        packing: &'a Packing,
        automaton: &Automaton,
        completeness: Completeness,
        field: Field,
        width: W,
    ) -> Self {
        let compile =
            |formula: &Formula<Test>, moment| Predicate::new(formula, moment, net, packing);
        let is_final = |edge: &logic::Edge| automaton.states[edge.target].is_final;
        let edges = |edges: &[logic::Edge], moment| {
            let compiled = edges.iter().map(|edge| Edge {
                guard: compile(&edge.guard, moment),
                target: edge.target as u32,
                promises: edge.promises,
                is_final: is_final(edge),
            });
            compiled.filter(|edge| !edge.guard.never_holds()).collect()
        };
        let states = automaton.states.iter().map(|state| {
            let to_final =
                state.edges.iter().filter(|edge| is_final(edge)).map(|e| e.guard.clone());
            State {
                at_marking: edges(&state.edges, Moment::Marking),
                halfway: edges(&state.edges, Moment::Halfway),
                at_rest: compile(&state.at_rest, Moment::Marking),
                final_at_cutoff: compile(&Formula::Or(to_final.collect()), Moment::Cutoff),
                recurs: state.recurs,
            }
        });
        let guards = automaton.states.iter().flat_map(|state| &state.edges).map(|edge| &edge.guard);
        let tests = guards.flat_map(Formula::atoms).unique().collect_vec();
        let watched = tests.iter().flat_map(|test| match test {
            Test::Firing(transitions) => &transitions[..],
            _ => &[],
        });
        Self {
            net,
            packing,
            width,
            initial: packing.initial(net, width.words()),
            fairness: Fairness::new(net, packing, completeness),
            relevant: relevant(net, packing, &tests),
            stepper: Stepper::new(net, packing, width),
            field,
            states: states.collect(),
            watched: watched.map(|transition| transition.index()).collect(),
        }
    }

    /// The most markings that the store has with any one state of the automaton.
    pub fn markings_among(&self, nodes: &Store<W>) -> u64 {
        let mut counts = vec![0; self.states.len()];
        nodes.iter().for_each(|node| counts[self.field.read(self.width, node)] += 1);
        counts.into_iter().max().unwrap_or(0)
    }

    /// Whether this state of the automaton lies on an accepting cycle.
    #[inline(always)]
    pub fn recurs(&self, target: u32) -> bool {
        self.states[target as usize].recurs
    }

    #[inline(always)]
    pub fn apply(&self, step: Move, node: &mut [u64]) {
        self.stepper.fire(step.transition, node);
        self.field.write(node, step.target.into());
    }
}

fn relevant(net: &Net, packing: &Packing, tests: &[&Test]) -> FixedBitSet {
    let places = tests.iter().flat_map(|test| match test {
        Test::Firing(any) | Test::Enabled(any) => {
            any.iter().flat_map(|&t| net.transitions[t].pre.clone()).collect()
        }
        Test::Marked(any) => any.clone(),
        Test::AtMost(left, right) => [&left.places[..], &right.places].concat(),
    });
    let groups: FixedBitSet = places.map(|place| packing.group(place)).collect();
    net.transitions
        .iter()
        .positions(|t| t.pre.iter().any(|&p| groups.contains(packing.group(p))))
        .collect()
}

/// A product with the scratch space of one search.
pub(super) struct Walker<'a, W> {
    product: &'a Product<'a, W>,
    player: Player<'a, W>,
    /// Transitions that give no moves, although they still count as enabled.
    barred: Option<&'a FixedBitSet>,
    /// Those of the node last looked at.
    pub moves: Metered<'a, Move>,
    pub met_cutoff: bool,
}

impl<'a, W: Width> Walker<'a, W> {
    pub fn new(
        product: &'a Product<W>,
        barred: Option<&'a FixedBitSet>,
        resources: &'a Resources,
    ) -> Self {
        let player = product.stepper.player();
        Self { product, player, barred, moves: Metered::new(resources), met_cutoff: false }
    }

    /// Finds the moves of a node, and says whether an accepted finite run ends there.
    #[inline(always)]
    pub fn look_at(&mut self, node: &[u64]) -> Result<Option<RunKind>, Limit> {
        let Product { width, ref states, ref watched, ref fairness, field, .. } = *self.product;
        let state = &states[field.read(width, node)];
        self.moves.clear();
        if self.player.look_at(node) {
            self.met_cutoff = true;
            return Ok(state.final_at_cutoff.holds(width, node, None).then_some(RunKind::Prefix));
        }
        for edge in state.at_marking.iter().filter(|edge| edge.guard.holds(width, node, None)) {
            if edge.is_final {
                return Ok(Some(RunKind::Prefix));
            }
            for &transition in self.player.enabled() {
                if self.barred.is_some_and(|barred| barred.contains(transition.index())) {
                    continue;
                } else if !watched.contains(transition.index()) {
                    self.moves.push(Move {
                        transition,
                        target: edge.target,
                        promises: edge.promises,
                    })?;
                    continue;
                }
                for second in &states[edge.target as usize].halfway {
                    if second.guard.holds(width, node, Some(transition)) {
                        let promises = edge.promises & second.promises;
                        self.moves.push(Move { transition, target: second.target, promises })?;
                    }
                }
            }
        }
        let stops =
            fairness.may_stop(self.player.enabled()) && state.at_rest.holds(width, node, None);
        Ok(stops.then_some(RunKind::Stop))
    }

    /// Those of the node last looked at.
    #[inline(always)]
    pub fn enabled(&self) -> &[TransitionId] {
        self.player.enabled()
    }

    /// Appends the successors of the node last looked at, in the order of its moves.
    #[inline(always)]
    pub fn apply_all(&self, node: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        let node = &node[..self.product.width.words()];
        for &step in self.moves.iter() {
            self.product.apply(step, successors.append(node)?);
        }
        Ok(())
    }

    /// The transitions along a path of nodes.
    pub fn transitions(&mut self, path: &[Vec<u64>]) -> Result<Vec<TransitionId>, Limit> {
        let between = |pair: &[Vec<u64>]| {
            self.look_at(&pair[0])?;
            let leads_there = |&&step: &&Move| {
                let mut node = pair[0].clone();
                self.product.apply(step, &mut node);
                node == pair[1]
            };
            Ok(self.moves.iter().find(leads_there).expect("they are neighbours").transition)
        };
        path.windows(2).map(between).collect()
    }
}

impl<W: Width> Expander for Walker<'_, W> {
    fn expand(&mut self, node: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        self.look_at(node)?;
        self.apply_all(node, successors)
    }
}
