//! Finite transition systems with signals, and paths in them. State 0 is the initial one.

use std::collections::{BTreeMap, BTreeSet};

use super::Names;

#[derive(Default)]
pub(crate) struct Lts {
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Default)]
pub(crate) struct State {
    pub emits: Names,
    /// The agents that its components stand for.
    pub calls: Names,
    pub cutoff: bool,
    pub outgoing: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Edge {
    pub source: usize,
    pub label: String,
    pub blocking: bool,
    /// The components that act, or the places that are consumed.
    pub movers: Names,
    pub target: usize,
}

/// A path from the initial state, by edge numbers. It is finite if `cycle` is empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Path {
    pub stem: Vec<usize>,
    pub cycle: Vec<usize>,
}

/// Numbers things in the order in which a search first meets them.
pub(crate) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: BTreeMap<T, usize>,
}

impl<T: Clone + Ord> Numbering<T> {
    pub fn starting_with(items: Vec<T>) -> Self {
        Self { numbers: items.iter().cloned().zip(0..).collect(), items }
    }

    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

impl Lts {
    pub fn add_edge(&mut self, edge: Edge) {
        self.states[edge.source].outgoing.push(self.edges.len());
        self.edges.push(edge);
    }

    pub fn edges_from(&self, state: usize) -> impl Iterator<Item = &Edge> {
        self.states[state].outgoing.iter().map(|&edge| &self.edges[edge])
    }

    pub fn state_after(&self, edges: &[usize]) -> usize {
        edges.last().map_or(0, |&edge| self.edges[edge].target)
    }

    /// Walks on from `start` as `choices` say, and gives every finite path and lasso on the way.
    pub fn paths_along(&self, start: &[usize], choices: &[usize]) -> BTreeSet<Path> {
        let mut walk = start.to_vec();
        for choice in choices {
            let outgoing = &self.states[self.state_after(&walk)].outgoing;
            let Some(index) = choice.checked_rem(outgoing.len()) else { break };
            walk.push(outgoing[index]);
        }
        let mut paths = BTreeSet::new();
        for end in start.len()..=walk.len() {
            for knot in start.len()..=end {
                if self.state_after(&walk[..knot]) == self.state_after(&walk[..end]) {
                    let (stem, cycle) = walk[..end].split_at(knot);
                    paths.insert(Path { stem: stem.to_vec(), cycle: cycle.to_vec() });
                }
            }
        }
        paths
    }

    pub fn describe(&self, path: &Path) -> String {
        let step = |&edge: &usize| {
            let Edge { label, movers, target, .. } = &self.edges[edge];
            format!("-{label} by {movers:?}-> {target} ")
        };
        let words = |edges: &[usize]| edges.iter().map(step).collect::<String>();
        format!("0 {}[ {}]", words(&path.stem), words(&path.cycle))
    }
}
