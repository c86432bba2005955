//! Looks for a complete path of a given kind.
//!
//! The search only proposes paths: for each strongly connected part, a lasso through all of its
//! edges. The definitions judge each one, so a path that is found is real.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::ltl::{Formula, positions};
use super::lts::{Lts, Numbering, Path};
use super::system::{Criterion, System};

/// A complete path on which the formula is false, for each of [`Criterion::ALL`].
///
/// States are paired with a guess at the truth of the formula and of its temporal parts, as in
/// Lichtenstein and Pnueli's tableau.
pub(crate) fn violations(system: &impl System, formula: &Formula) -> [Option<Path>; 4] {
    let lts = system.lts();
    let mut parts = formula.temporal_parts();
    parts.insert(0, formula);
    let bit = |part: &Formula| parts.iter().position(|p| std::ptr::eq(*p, part));
    let guess_before = |edge, after: u32| {
        positions(lts, edge).into_iter().rev().fold(after, |after, here| {
            let next = |part: &Formula| bit(part).is_some_and(|bit| after >> bit & 1 == 1);
            parts.iter().rev().fold(0, |bits, p| bits << 1 | u32::from(p.holds_at(here, &next)))
        })
    };
    let guesses = 0..1 << parts.len();
    let mut successors = BTreeMap::<_, Vec<_>>::new();
    for (edge, after) in (0..lts.edges.len()).cartesian_product(guesses.clone()) {
        let source = (lts.edges[edge].source, guess_before(edge, after));
        successors.entry(source).or_default().push((edge, (lts.edges[edge].target, after)));
    }
    let starts = guesses.filter(|guess| guess & 1 == 0).map(|guess| (0, guess)).collect();
    let graph = Graph::explore(starts, |node| successors.remove(node).unwrap_or_default());
    Criterion::ALL.map(|criterion| graph.find(system, criterion, |p| !formula.holds_on(lts, p)))
}

/// Whether `system` has a just path that takes the steps of `path` through `related` states.
pub(crate) fn follows_justly(
    system: &impl System,
    (lts, path): (&Lts, &Path),
    related: impl Fn(usize, usize) -> bool,
) -> bool {
    let own = system.lts();
    let steps = [&path.stem[..], &path.cycle].concat();
    let graph = Graph::explore(vec![(0, 0)], |&(state, done): &(usize, usize)| {
        let Some(wanted) = steps.get(done).map(|&edge| &lts.edges[edge]) else { return vec![] };
        let next = if done + 1 == steps.len() { path.stem.len() } else { done + 1 };
        let answer = |&edge: &usize| {
            let (label, target) = (&own.edges[edge].label, own.edges[edge].target);
            let fits = *label == wanted.label && related(target, wanted.target);
            fits.then_some((edge, (target, next)))
        };
        own.states[state].outgoing.iter().filter_map(answer).collect()
    });
    let goes_all_the_way =
        |p: &Path| !p.cycle.is_empty() || path.cycle.is_empty() && p.stem.len() == steps.len();
    graph.find(system, Criterion::Justness, goes_all_the_way).is_some()
}

/// A system's states, each paired with something to remember.
struct Graph {
    /// For each node, the edges of a shortest path to it.
    stems: Vec<Vec<usize>>,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arc {
    source: usize,
    edge: usize,
    target: usize,
}

impl Graph {
    fn explore<N: Clone + Ord>(
        starts: Vec<N>,
        mut successors: impl FnMut(&N) -> Vec<(usize, N)>,
    ) -> Self {
        let mut graph = Self { stems: vec![vec![]; starts.len()], arcs: vec![] };
        let mut nodes = Numbering::starting_with(starts);
        let mut source = 0;
        while let Some(node) = nodes.items.get(source) {
            for (edge, node) in successors(node) {
                let target = nodes.number(node);
                if target == graph.stems.len() {
                    graph.stems.push([&graph.stems[source][..], &[edge]].concat());
                }
                graph.arcs.push(Arc { source, edge, target });
            }
            source += 1;
        }
        graph
    }

    fn find(
        &self,
        system: &impl System,
        criterion: Criterion,
        wanted: impl Fn(&Path) -> bool,
    ) -> Option<Path> {
        let accepted = |path: &Path| wanted(path) && system.is_complete(path, criterion);
        let mut finite = self.stems.iter().map(|stem| Path { stem: stem.clone(), cycle: vec![] });
        let mut parts = strongly_connected(&self.arcs);
        while let Some(part) = parts.pop() {
            let path = Path { stem: self.stems[part[0].source].clone(), cycle: tour(&part) };
            if accepted(&path) {
                return Some(path);
            }
            // A smaller cycle may be strongly fair by avoiding where an idle component could act.
            if criterion == Criterion::StrongFairness {
                let fair = |arc: &Arc| system.passed_over(arc.edge, &path.cycle).is_empty();
                let rest = part.iter().copied().filter(fair).collect_vec();
                if rest.len() < part.len() {
                    parts.extend(strongly_connected(&rest));
                }
            }
        }
        finite.find(accepted)
    }
}

fn strongly_connected(arcs: &[Arc]) -> Vec<Vec<Arc>> {
    let graph = DiGraph::<(), (), usize>::from_edges(arcs.iter().map(|a| (a.source, a.target)));
    let mut part = vec![0; graph.node_count()];
    for (number, nodes) in kosaraju_scc(&graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| part[node.index()] = number);
    }
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for arc in arcs.iter().filter(|arc| part[arc.source] == part[arc.target]) {
        parts.entry(part[arc.source]).or_default().push(*arc);
    }
    parts.into_values().collect()
}

/// The edges of a closed walk that starts where the first arc does, and takes every arc.
fn tour(arcs: &[Arc]) -> Vec<usize> {
    let outgoing = arcs.iter().copied().into_group_map_by(|arc| arc.source);
    let route = |from: usize, is_last: &dyn Fn(&Arc) -> bool| {
        let mut seen = BTreeSet::from([from]);
        let mut pending = VecDeque::from([(from, vec![])]);
        loop {
            let (node, route) = pending.pop_front().expect("the arcs are strongly connected");
            for arc in &outgoing[&node] {
                let longer = || [&route[..], &[*arc]].concat();
                if is_last(arc) {
                    return longer();
                }
                if seen.insert(arc.target) {
                    pending.push_back((arc.target, longer()));
                }
            }
        }
    };
    let home = arcs[0].source;
    let (mut untaken, mut at, mut walk) = (BTreeSet::from_iter(arcs.to_vec()), home, vec![]);
    while !untaken.is_empty() || at != home {
        for arc in route(at, &|a| untaken.contains(a) || untaken.is_empty() && a.target == home) {
            untaken.remove(&arc);
            walk.push(arc.edge);
            at = arc.target;
        }
    }
    walk
}
