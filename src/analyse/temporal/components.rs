//! The depth-first search for a strongly connected set of nodes that holds an accepted, complete run.
//!
//! It is path-based (Couvreur, "On-the-fly verification of linear temporal logic", 1999). The *live*
//! nodes are those whose component is not finished. They fall into strongly connected sets, one for
//! each *root* on the search path, and a move to a live node merges all the sets from that node's
//! on. Each root carries the summary of its set, so a fair set is seen as soon as it forms.

use super::fairness::Fairness;
use super::product::Move;
use super::search::Search;
use super::walker::Walker;
use crate::analyse::Limit;
use crate::analyse::search::{Metered, Store, Width};
use crate::limits::deep;
use crate::net::{Criterion, TransitionId};

/// Is given each fair component, as a store and indices into it.
pub(super) type Collector<'c, W> = &'c mut dyn FnMut(&Store<W>, &[u32]) -> Result<(), Limit>;

/// Leads to a seed, and is never part of a cycle.
const NO_MOVE: Move =
    Move { transition: TransitionId::from_raw_unchecked(0), target: 0, promises: 0 };

pub(super) struct Components<'a, W> {
    search: Search<'a, W>,
    /// If given, other nodes are left out, and so are finite runs.
    domain: Option<&'a Store<'a, W>>,
    /// If given, the search goes on past a fair set, and hands over whole components.
    collector: Option<Collector<'a, W>>,
    pub walker: Walker<'a, W>,
    pub store: Store<'a, W>,
    pub most_nodes: usize,
    pub live: Metered<'a, u32>,
    /// The nodes that restarts have led to, end to end, for the caller to take away.
    pub restarted: Metered<'a, u64>,
    /// One bit for each node.
    finished: Metered<'a, u64>,
    /// Each with the move that led to it.
    roots: Metered<'a, (u32, Move)>,
    summaries: Metered<'a, u64>,
    /// The search path: each node, and how many of `untried` are its.
    path: Metered<'a, (u32, u32)>,
    untried: Metered<'a, Move>,
    successors: Metered<'a, u64>,
    node: Vec<u64>,
    guess: Vec<u64>,
    summary_words: usize,
}

impl<'a, W: Width> Components<'a, W> {
    pub fn new(
        search: Search<'a, W>,
        domain: Option<&'a Store<W>>,
        collector: Option<Collector<'a, W>>,
    ) -> Result<Self, Limit> {
        let Search { product, resources, .. } = search;
        Ok(Self {
            search,
            domain,
            collector,
            walker: search.walker(),
            store: Store::new(product.width, resources)?,
            most_nodes: resources.max_markings(),
            live: Metered::new(resources),
            restarted: Metered::new(resources),
            finished: Metered::new(resources),
            roots: Metered::new(resources),
            summaries: Metered::new(resources),
            path: Metered::new(resources),
            untried: Metered::new(resources),
            successors: Metered::new(resources),
            node: product.initial.clone(),
            guess: product.initial.clone(),
            summary_words: product.fairness.summary_words(),
        })
    }

    /// Whether an accepted, complete run starts at the seed. If so, one stays within the live nodes.
    pub fn explore(&mut self, seed: &[u64]) -> Result<bool, Limit> {
        let words = self.search.product.width.words();
        if !self.store.insert(seed)?.1 {
            return Ok(false);
        }
        self.node[..words].copy_from_slice(seed);
        let mut found = self.enter(NO_MOVE)?;
        while !found && let Some((index, untried)) = self.path.last_mut() {
            let index = *index;
            if *untried == 0 {
                self.path.pop();
                found = self.leave(index)?;
                continue;
            }
            *untried -= 1;
            let step = self.untried.pop().expect("the path counts them");
            self.node[..words].copy_from_slice(self.store.get(index as usize));
            self.search.product.apply(step, &mut self.node);
            found = match self.store.insert(&self.node)? {
                (_, true) => self.enter(step)?,
                (target, false) => self.close(step, target) && self.is_fair_early(index)?,
            };
        }
        Ok(found)
    }

    /// Visits `self.node`, which has just been stored.
    #[inline(always)]
    fn enter(&mut self, by: Move) -> Result<bool, Limit> {
        let (product, index) = (self.search.product, self.store.len() - 1);
        let words = product.width.words();
        if index % 64 == 0 {
            self.finished.push(0)?;
            if index % 1024 == 0 {
                self.search.resources.count_stored(index.min(1024));
                self.search.resources.poll()?;
            }
        }
        if index >= self.most_nodes {
            return Err(Limit::Markings);
        }
        // The wait for the table is most of the cost, so it starts as early as it can, on the guess
        // that the automaton stays where it is.
        let end = self.walker.look_at_with(&self.node, |enabled| {
            for &transition in enabled {
                self.guess[..words].copy_from_slice(&self.node[..words]);
                product.stepper.fire(transition, &mut self.guess);
                self.store.prefetch(&self.guess);
            }
        })?;
        self.live.push(index as u32)?;
        if end.is_some() && self.domain.is_none() {
            return Ok(true);
        }
        self.successors.clear();
        self.walker.apply_all(&self.node, &mut self.successors)?;
        for &step in self.walker.restarts.iter() {
            product.append(step, &self.node, &mut self.restarted)?;
        }
        self.roots.push((index as u32, by))?;
        let summary = self.summaries.len();
        self.summaries.resize(summary + self.summary_words, u64::MAX)?;
        product.fairness.start(&mut self.summaries[summary..], self.walker.enabled());

        // Moves to known nodes are dealt with at once, so that their probes overlap.
        let (first, mut changed) = (self.untried.len(), false);
        let mut postponed = first;
        for position in 0..self.walker.moves.len() {
            let (step, successor) =
                (self.walker.moves[position], &self.successors[position * words..]);
            if let Some(target) = self.store.find(successor) {
                changed |= self.close(step, target);
            } else if self.domain.is_none_or(|domain| domain.find(successor).is_some()) {
                self.untried.push(step)?;
                // A component that starves is likely to be one that the formula speaks of, and to
                // stand still. So its moves are tried last.
                if product.relevant.contains(step.transition.index()) {
                    let last = self.untried.len() - 1;
                    self.untried.swap(postponed, last);
                    postponed += 1;
                }
            }
        }
        self.path.push((index as u32, (self.untried.len() - first) as u32))?;
        Ok(changed && self.collector.is_none() && self.is_fair())
    }

    /// Takes a move from the end of the path to a known node, and says whether a summary changed.
    #[inline(always)]
    fn close(&mut self, step: Move, target: usize) -> bool {
        if self.finished[target / 64] >> (target % 64) & 1 == 1 {
            return false;
        }
        let (fairness, words) = (&self.search.product.fairness, self.summary_words);
        let mut kept = self.roots.len();
        while self.roots[kept - 1].0 as usize > target {
            kept -= 1;
        }
        let (summary, merged) = self.summaries[(kept - 1) * words..].split_at_mut(words);
        let mut changed = fairness.add_move(summary, step);
        for (position, &(_, entry)) in self.roots[kept..].iter().enumerate() {
            changed |= fairness.add_move(summary, entry);
            changed |= Fairness::join(summary, &merged[position * words..]);
        }
        self.roots.truncate(kept);
        self.summaries.truncate(kept * words);
        changed
    }

    fn summary(&self) -> &[u64] {
        &self.summaries[self.summaries.len() - self.summary_words..]
    }

    /// Tests the last root's set. The walker must have looked at one of its nodes last.
    fn is_fair(&self) -> bool {
        self.search.product.fairness.debts(self.summary(), self.walker.enabled()).next().is_none()
    }

    fn is_fair_early(&mut self, member: u32) -> Result<bool, Limit> {
        if self.collector.is_some() || self.summary()[0] != 0 {
            return Ok(false);
        }
        self.walker.look_at(self.store.get(member as usize))?;
        Ok(self.is_fair())
    }

    /// Backs out of a node. If it is a root, its set is a whole component.
    #[inline(always)]
    fn leave(&mut self, index: u32) -> Result<bool, Limit> {
        if self.roots[self.roots.len() - 1].0 != index {
            return Ok(false);
        }
        let first = self.live.iter().rposition(|&node| node == index).expect("a root is live");
        let is_strong = self.search.product.fairness.criterion == Criterion::StrongFairness;
        if (is_strong || self.collector.is_some())
            && self.summary()[0] == 0
            && self.examine(first)?
        {
            return Ok(true);
        }
        for &node in &self.live[first..] {
            self.finished[node as usize / 64] |= 1 << (node % 64);
        }
        self.live.truncate(first);
        self.roots.pop();
        self.summaries.truncate(self.roots.len() * self.summary_words);
        Ok(false)
    }

    /// Looks at a whole accepting component, the live nodes from `first` on. If it is not strongly
    /// fair, a part may still be: one without the nodes that offer a frozen group.
    fn examine(&mut self, first: usize) -> Result<bool, Limit> {
        let Search { product, resources, .. } = self.search;
        self.walker.look_at(self.store.get(self.live[first] as usize))?;
        if self.is_fair() {
            let Some(collect) = &mut self.collector else { return Ok(true) };
            return collect(&self.store, &self.live[first..]).map(|()| false);
        } else if product.fairness.criterion != Criterion::StrongFairness {
            return Ok(false);
        }
        let mut rest = Store::new(product.width, resources)?;
        for node in self.live[first..].iter().map(|&index| self.store.get(index as usize)) {
            self.walker.look_at(node)?;
            if !product.fairness.offers_frozen(self.summary(), self.walker.enabled()) {
                rest.insert(node)?;
            }
        }
        // Each level rules out a group for good, so there are no more levels than groups.
        let collector = self.collector.as_mut().map(|collect| &mut **collect as Collector<W>);
        deep(|| explore_within(self.search, &rest, collector))
    }
}

/// Whether a fair cycle lies within the domain. With a collector the answer is always no.
pub(super) fn explore_within<'a, W: Width>(
    search: Search<'a, W>,
    domain: &'a Store<W>,
    collector: Option<Collector<'a, W>>,
) -> Result<bool, Limit> {
    if domain.len() == 0 {
        return Ok(false);
    }
    let mut components = Components::new(search, Some(domain), collector)?;
    components.most_nodes = domain.len();
    for seed in domain.iter() {
        if components.explore(seed)? {
            return Ok(true);
        }
    }
    Ok(false)
}
