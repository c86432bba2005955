//! A short fair cycle through a given node of a fair component.
//!
//! The shortest one is NP-hard to find, so we walk greedily: to the nearest move that pays off a
//! debt, and on to the next, and home once none is left.

use super::fairness::Fairness;
use super::product::{Move, Walker};
use super::search::Search;
use crate::analyse::Limit;
use crate::analyse::search::{Expander, Metered, Store, Width};
use crate::net::TransitionId;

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
    let mut walk = tour.shortest(home, |_, (_, node)| Ok(node == home))?;
    if !tour.debts(&walk)?.is_empty() {
        walk.clear();
    }
    loop {
        let (debts, here) = (tour.debts(&walk)?, walk.last().map_or(home, |&(_, node)| node));
        if debts.is_empty() && here == home {
            return Ok(walk.into_iter().map(|(step, _)| step.transition).collect());
        }
        // Before the first move, all promises count as put off, even those that nobody makes.
        let debts =
            debts.iter().filter(|&&(word, _)| !walk.is_empty() || word > 0 || debts.len() == 1);
        let debts: Vec<_> = debts.copied().collect();
        walk.extend(tour.shortest(here, |tour, leg| {
            if debts.is_empty() {
                return Ok(leg.1 == home);
            }
            let summary = tour.summary(leg.1, &[leg])?;
            Ok(debts.iter().any(|&(word, bits)| bits & !summary[word] != 0))
        })?);
    }
}

impl<W: Width> Tour<'_, W> {
    /// The summary of one node and of a walk. Leaves the walker at that node.
    fn summary(&mut self, node: usize, walk: &[Leg]) -> Result<Vec<u64>, Limit> {
        let fairness = &self.search.product.fairness;
        let mut summary = vec![u64::MAX; fairness.summary_words()];
        for node in walk.iter().map(|&(_, node)| node).chain([node]) {
            let mut own = vec![u64::MAX; summary.len()];
            self.walker.look_at(self.nodes.get(node))?;
            fairness.start(&mut own, self.walker.enabled());
            Fairness::join(&mut summary, &own);
        }
        for &(step, _) in walk {
            fairness.add_move(&mut summary, step);
        }
        Ok(summary)
    }

    fn debts(&mut self, walk: &[Leg]) -> Result<Vec<(usize, u64)>, Limit> {
        let summary = self.summary(self.home, walk)?;
        Ok(self.search.product.fairness.debts(&summary, self.walker.enabled()).collect())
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
