//! A short fair cycle through a given node of a fair component.
//!
//! The shortest one is NP-hard to find, so we walk greedily: to the nearest move that pays off a
//! debt, and on to the next, and home once none is left.

use super::fairness::Fairness;
use super::product::Move;
use super::search::Search;
use super::walker::Walker;
use crate::analyse::Limit;
use crate::analyse::search::{Expander, Metered, Store, Width};
use crate::net::{Criterion, TransitionId};

/// A move, and the index of the node that it leads to.
type Leg = (Move, usize);

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

struct Tour<'a, W> {
    search: Search<'a, W>,
    nodes: &'a Store<'a, W>,
    walker: Walker<'a, W>,
    /// For each node: where it is in the queue of the current search, or `OUTSIDE`, or `UNSEEN`.
    seen: Metered<'a, u32>,
    home: usize,
}

/// `members` and `home` are indices into `nodes`.
pub(super) fn fair_cycle<W: Width>(
    search: Search<W>,
    nodes: &Store<W>,
    members: &[u32],
    home: usize,
) -> Result<Vec<TransitionId>, Limit> {
    let mut seen = Metered::filled(search.resources, OUTSIDE, nodes.len())?;
    members.iter().for_each(|&member| seen[member as usize] = UNSEEN);
    let mut tour = Tour { search, nodes, walker: search.walker(), seen, home };
    let transitions = |walk: Vec<Leg>| walk.into_iter().map(|(step, _)| step.transition).collect();
    let (mut walk, mut summary) = (vec![], tour.summary(home)?);

    let round = tour.shortest(home, |_, (_, node)| Ok(node == home))?;
    let mut after_round = summary.clone();
    round.iter().try_for_each(|&leg| tour.add(&mut after_round, leg).map(drop))?;
    if is_paid(&tour.debts(&after_round)?) {
        return Ok(transitions(round));
    }
    loop {
        let (mut debts, here) = (tour.debts(&summary)?, walk.last().map_or(home, |&(_, at)| at));
        // Before the first move, all promises count as put off, even those that nobody makes.
        if walk.is_empty() && !is_paid(&debts[1..]) {
            debts[0] = 0;
        }
        let legs = match is_paid(&debts) {
            true if here == home => return Ok(transitions(walk)),
            true => tour.shortest(here, |_, (_, node)| Ok(node == home))?,
            false => tour.shortest(here, |tour, leg| tour.add(&mut debts, leg))?,
        };
        legs.iter().try_for_each(|&leg| tour.add(&mut summary, leg).map(drop))?;
        walk.extend(legs);
    }
}

fn is_paid(debts: &[u64]) -> bool {
    debts.iter().all(|&bits| bits == 0)
}

impl<W: Width> Tour<'_, W> {
    /// The summary of one node.
    fn summary(&mut self, node: usize) -> Result<Vec<u64>, Limit> {
        let fairness = &self.search.product.fairness;
        let mut summary = vec![u64::MAX; fairness.summary_words()];
        self.walker.look_at(self.nodes.get(node))?;
        fairness.start(&mut summary, self.walker.enabled());
        Ok(summary)
    }

    /// Joins a leg to a summary, or to its debts, and says whether that changed anything.
    fn add(&mut self, summary: &mut [u64], (step, node): Leg) -> Result<bool, Limit> {
        let fairness = &self.search.product.fairness;
        let mut changed = fairness.add_move(summary, step);
        // A node that the current search has queued was joined when it was first met.
        if fairness.criterion >= Criterion::WeakFairness && self.seen[node] == UNSEEN {
            changed |= Fairness::join(summary, &self.summary(node)?);
        }
        Ok(changed)
    }

    /// The bits of a summary that stand in the way.
    fn debts(&mut self, summary: &[u64]) -> Result<Vec<u64>, Limit> {
        self.walker.look_at(self.nodes.get(self.home))?;
        let mut debts = vec![0; summary.len()];
        for (word, bits) in self.search.product.fairness.debts(summary, self.walker.enabled()) {
            debts[word] |= bits;
        }
        Ok(debts)
    }

    /// A shortest walk within the component whose last leg is `wanted`. There must be one.
    fn shortest(
        &mut self,
        from: usize,
        mut wanted: impl FnMut(&mut Self, Leg) -> Result<bool, Limit>,
    ) -> Result<Vec<Leg>, Limit> {
        let Search { product, resources, .. } = self.search;
        let (mut walker, mut successors) = (self.search.walker(), Metered::new(resources));
        // Each entry is a node, with the move to it and the entry that the move came from.
        let mut queue = Metered::filled(resources, (from, None::<(Move, usize)>), 1)?;
        self.seen[from] = 0;
        let mut next = 0;
        let last = 'search: loop {
            if next % 256 == 0 {
                resources.poll()?;
            }
            successors.clear();
            walker.expand(self.nodes.get(queue[next].0), &mut successors)?;
            for (&step, successor) in
                walker.moves.iter().zip(successors.chunks_exact(product.width.words()))
            {
                let Some(node) =
                    self.nodes.find(successor).filter(|&node| self.seen[node] != OUTSIDE)
                else {
                    continue;
                };
                if wanted(self, (step, node))? {
                    break 'search (node, Some((step, next)));
                } else if self.seen[node] == UNSEEN {
                    self.seen[node] = queue.len() as u32;
                    queue.push((node, Some((step, next))))?;
                }
            }
            next += 1;
        };
        queue.iter().for_each(|&(node, _)| self.seen[node] = UNSEEN);
        let entries =
            std::iter::successors(Some(last), |&(_, via)| via.map(|(_, entry)| queue[entry]));
        let mut walk: Vec<_> = entries.filter_map(|(node, via)| Some((via?.0, node))).collect();
        walk.reverse();
        Ok(walk)
    }
}
