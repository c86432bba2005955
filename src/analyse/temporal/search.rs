//! The breadth-first part of the search, and its turns with the depth-first part.

use fixedbitset::FixedBitSet;

use super::Coverage;
use super::components::Components;
use super::product::Product;
use super::walker::Walker;
use crate::analyse::search::{Bfs, Expander, Metered, Progress, Width};
use crate::analyse::{Limit, Resources};

/// A product, and a way to walk it.
#[derive(Clone, Copy)]
pub(super) struct Search<'a, W> {
    pub product: &'a Product<'a, W>,
    /// Transitions that give no moves, although they still count as enabled.
    pub barred: Option<&'a FixedBitSet>,
    /// See [`Walker`].
    pub restarts: bool,
    pub resources: &'a Resources,
}

struct Turns<'a, W> {
    bfs: Bfs<'a, W>,
    sower: Sower<'a, W>,
    components: Components<'a, W>,
}

/// Keeps the nodes that may lie on an accepting cycle, or end an accepted run, out of the
/// breadth-first search.
struct Sower<'a, W> {
    product: &'a Product<'a, W>,
    walker: Walker<'a, W>,
    seeds: Metered<'a, u64>,
    /// A node at which an accepted finite run ends.
    end: Option<Vec<u64>>,
}

impl<'a, W: Width> Search<'a, W> {
    pub fn walker(self) -> Walker<'a, W> {
        Walker::new(self)
    }

    /// Whether there is an accepted, complete run.
    pub fn finds_a_run(self, coverage: &mut Coverage) -> Result<bool, Limit> {
        let mut turns = Turns::new(self, usize::MAX)?;
        let found = turns.take();
        let stores = [turns.bfs.store(), &turns.components.store];
        // After an error a store may have lost its table.
        coverage.markings = self.product.markings_among(stores, self.restarts && found.is_ok());
        coverage.met_cutoff = turns.sower.walker.met_cutoff || turns.components.walker.met_cutoff;
        Ok(found?.is_some())
    }

    /// Some nodes, the initial one among them, within which an accepted, complete run stays.
    /// Gives up like a search at its limit of markings once a store has `most_nodes`.
    pub fn witness(self, most_nodes: usize) -> Result<Option<Metered<'a, u64>>, Limit> {
        debug_assert!(!self.restarts);
        let mut turns = Turns::new(self, most_nodes)?;
        let Some((last, level)) = turns.take()? else { return Ok(None) };
        let mut nodes = Metered::new(self.resources);
        for node in turns.bfs.path_to(&last, level, &mut self.walker())? {
            nodes.append(&node)?;
        }
        for &index in turns.components.live.iter() {
            nodes.append(turns.components.store.get(index as usize))?;
        }
        Ok(Some(nodes))
    }
}

impl<'a, W: Width> Turns<'a, W> {
    fn new(search: Search<'a, W>, most_nodes: usize) -> Result<Self, Limit> {
        let Search { product, resources, .. } = search;
        let mut bfs = Bfs::new(product.width, &product.initial, 1, resources)?;
        let mut components = Components::new(search, None, None)?;
        bfs.most_states = bfs.most_states.min(most_nodes);
        components.most_nodes = bfs.most_states;
        let sower =
            Sower { product, walker: search.walker(), seeds: Metered::new(resources), end: None };
        Ok(Self { bfs, sower, components })
    }

    /// The node at which the breadth-first part of an accepted run ends, and its level.
    fn take(&mut self) -> Result<Option<(Vec<u64>, usize)>, Limit> {
        let Self { bfs, sower, components } = self;
        let Product { initial, width, .. } = sower.product;
        if sower.product.recurs(0) {
            return Ok(components.explore(initial)?.then(|| (initial.clone(), 0)));
        }
        loop {
            let level = bfs.level();
            let progress = bfs.step(std::slice::from_mut(sower));
            if let Some(end) = sower.end.take() {
                return Ok(Some((end, level)));
            }
            let progress = progress?;
            let seeds = || sower.seeds.chunks_exact(width.words());
            let mut ahead = seeds().skip(8);
            for seed in seeds() {
                ahead.next().inspect(|later| components.store.prefetch(later));
                if components.explore(seed)? {
                    return Ok(Some((seed.to_vec(), level + 1)));
                }
            }
            if progress == Progress::Exhausted && components.restarted.is_empty() {
                return Ok(None);
            }
            bfs.add(&components.restarted)?;
            components.restarted.clear();
            sower.seeds.clear();
        }
    }
}

impl<W: Width> Expander for Sower<'_, W> {
    #[inline(always)]
    fn expand(&mut self, node: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        if self.walker.look_at(node)?.is_some() {
            self.end.get_or_insert_with(|| node.to_vec());
        }
        for &step in self.walker.moves.iter().chain(self.walker.restarts.iter()) {
            if self.product.recurs(step.target) {
                self.product.append(step, node, &mut self.seeds)?;
            } else {
                self.product.append(step, node, successors)?;
            }
        }
        Ok(())
    }
}
