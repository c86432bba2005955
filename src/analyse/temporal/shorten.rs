//! Turns the news that a run exists into a run that a person can read.
//!
//! A depth-first search wanders, so its own path is of no use. Instead we look within a ball around
//! the initial node, and grow the ball until it holds a run. In a large product a ball of any useful
//! radius is too large, so first the components that the violation does not need are made to stand
//! still. If all else fails, the nodes that a search finds are enough.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::components::explore_within;
use super::cycle::fair_cycle;
use super::search::Search;
use super::walker::Walker;
use crate::analyse::Limit;
use crate::analyse::search::{Bfs, Expander, Metered, Progress, Store, Width};
use crate::net::{Run, RunKind};

/// Sizes in nodes: of the first ball, of one that is tried before any component is stopped, and of
/// the last.
const FIRST_BALL: usize = 1 << 11;
const SMALL_BALL: usize = 1 << 13;
const LARGE_BALL: usize = 1 << 21;

/// How often, and for how many nodes, we search again to see whether a component is needed.
const MOST_TRIALS: usize = 48;
const TRIAL_NODES: usize = 1 << 16;

/// There must be a run.
pub(super) fn short_run<W: Width>(search: Search<W>) -> Result<Run, Limit> {
    // At a limit there may still be room for a longer run.
    if let Ok(Some(run)) = in_ball(search, None, SMALL_BALL) {
        return Ok(run);
    }
    let witness = gather(search, search.witness(usize::MAX)?.expect("there is a run"))?;
    if let Ok(Some(run)) = with_few_components(search, &witness) {
        return Ok(run);
    }
    Ok(in_ball(search, Some(&witness), usize::MAX)?.expect("the witness holds a run"))
}

fn gather<'a, W: Width>(search: Search<'a, W>, nodes: Metered<u64>) -> Result<Store<'a, W>, Limit> {
    let mut store = Store::new(search.product.width, search.resources)?;
    store.insert_all(&nodes).map(|()| store)
}

fn with_few_components<W: Width>(
    search: Search<W>,
    witness: &Store<W>,
) -> Result<Option<Run>, Limit> {
    let mut moving = moving_groups(search, witness)?;
    for group in moving.ones().rev().take(MOST_TRIALS).collect_vec() {
        if !moving.contains(group) {
            continue;
        }
        let mut fewer = moving.clone();
        fewer.remove(group);
        let barred = transitions_beyond(search, &fewer);
        let trial = Search { barred: Some(&barred), ..search };
        match trial.witness(TRIAL_NODES) {
            Ok(Some(nodes)) => moving = moving_groups(trial, &gather(trial, nodes)?)?,
            Ok(None) | Err(Limit::Markings) => {}
            Err(limit) => return Err(limit),
        }
    }
    in_ball(
        Search { barred: Some(&transitions_beyond(search, &moving)), ..search },
        None,
        LARGE_BALL,
    )
}

/// The groups from which a move between two of the nodes takes a token.
fn moving_groups<W: Width>(search: Search<W>, nodes: &Store<W>) -> Result<FixedBitSet, Limit> {
    let product = search.product;
    let mut groups = FixedBitSet::with_capacity(product.packing.fields.len());
    let (mut walker, mut successors) = (search.walker(), Metered::new(search.resources));
    for node in nodes.iter() {
        successors.clear();
        walker.expand(node, &mut successors)?;
        for (step, successor) in walker.moves.iter().zip(successors.chunks_exact(node.len())) {
            if nodes.find(successor).is_some() {
                let pre = &product.net.transitions[step.transition].pre;
                groups.extend(pre.iter().map(|&place| product.packing.group(place)));
            }
        }
    }
    Ok(groups)
}

fn transitions_beyond<W: Width>(search: Search<W>, groups: &FixedBitSet) -> FixedBitSet {
    let (net, packing) = (search.product.net, search.product.packing);
    net.transitions.iter().positions(|t| t.pre.iter().any(|&p| !groups[packing.group(p)])).collect()
}

/// Expands within a domain, and notes the first node at which a finite run ends.
struct Ball<'a, W> {
    walker: Walker<'a, W>,
    domain: Option<&'a Store<'a, W>>,
    all: Metered<'a, u64>,
    end: Option<(Vec<u64>, RunKind)>,
}

impl<W: Width> Expander for Ball<'_, W> {
    fn expand(&mut self, node: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        if let Some(kind) = self.walker.look_at(node)? {
            self.end.get_or_insert_with(|| (node.to_vec(), kind));
        }
        self.all.clear();
        self.walker.apply_all(node, &mut self.all)?;
        let within = |successor: &&[u64]| self.domain.is_none_or(|d| d.find(successor).is_some());
        self.all
            .chunks_exact(node.len())
            .filter(within)
            .try_for_each(|s| successors.append(s).map(drop))
    }
}

fn in_ball<W: Width>(
    search: Search<W>,
    domain: Option<&Store<W>>,
    most_nodes: usize,
) -> Result<Option<Run>, Limit> {
    let Search { product, resources, .. } = search;
    let mut bfs = Bfs::new(product.width, &product.initial, 1, resources)?;
    if domain.is_some() {
        bfs.most_states = usize::MAX;
    }
    let mut ball =
        Ball { walker: search.walker(), domain, all: Metered::new(resources), end: None };
    let mut size = FIRST_BALL;
    loop {
        let level = bfs.level();
        let is_whole = bfs.step(std::slice::from_mut(&mut ball))? == Progress::Exhausted;
        if let Some((end, kind)) = ball.end.take() {
            let path = bfs.path_to(&end, level, &mut ball)?;
            return Ok(Some(Run { kind, prefix: ball.walker.transitions(&path)?, cycle: vec![] }));
        } else if is_whole || bfs.len() >= size {
            let run = lasso(search, &bfs)?;
            if run.is_some() || is_whole || bfs.len() >= most_nodes {
                return Ok(run);
            }
            size = most_nodes.min(bfs.len() * 4);
        }
    }
}

/// A lasso within the ball whose prefix is as short as can be.
fn lasso<W: Width>(search: Search<W>, bfs: &Bfs<W>) -> Result<Option<Run>, Limit> {
    let (ball, mut nearest, mut members) =
        (bfs.store(), usize::MAX, Metered::new(search.resources));
    let mut keep_nearest = |store: &Store<W>, component: &[u32]| {
        let mut indices =
            component.iter().filter_map(|&index| ball.find(store.get(index as usize)));
        if let Some(first) = indices.clone().min().filter(|&first| first < nearest) {
            nearest = first;
            members.clear();
            indices.try_for_each(|index| members.push(index as u32))?;
        }
        Ok(())
    };
    explore_within(search, ball, Some(&mut keep_nearest))?;
    if members.is_empty() {
        return Ok(None);
    }
    let mut walker = search.walker();
    let path = bfs.path_to(ball.get(nearest), bfs.level_of(nearest), &mut walker)?;
    let (prefix, cycle) =
        (walker.transitions(&path)?, fair_cycle(search, ball, &members, nearest)?);
    Ok(Some(Run { kind: RunKind::Lasso, prefix, cycle }.tightened()))
}
