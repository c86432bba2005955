//! The breadth-first part of the search, and its turns with the depth-first part.

use fixedbitset::FixedBitSet;

use super::Coverage;
use super::components::Components;
use super::product::{Product, Walker};
use crate::analyse::search::{Bfs, Expander, Metered, Progress, Width};
use crate::analyse::{Limit, Resources};

/// A product, or the part of it that is left without some transitions.
#[derive(Clone, Copy)]
pub(super) struct Search<'a, W> {
    pub product: &'a Product<'a, W>,
    pub barred: Option<&'a FixedBitSet>,
    pub resources: &'a Resources,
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
        Walker::new(self.product, self.barred, self.resources)
    }

    /// Some nodes, the initial one among them, within which an accepted, complete run stays.
    /// Gives up like a search at its limit of markings once a store has `most_nodes`.
    pub fn witness(
        self,
        most_nodes: usize,
        coverage: &mut Coverage,
    ) -> Result<Option<Metered<'a, u64>>, Limit> {
        let Self { product, resources, .. } = self;
        let mut bfs = Bfs::new(product.width, &product.initial, 1, resources)?;
        let mut components = Components::new(self, None, None)?;
        bfs.most_states = bfs.most_states.min(most_nodes);
        components.most_nodes = bfs.most_states;
        let mut sower =
            Sower { product, walker: self.walker(), seeds: Metered::new(resources), end: None };
        let found = take_turns(&mut bfs, &mut sower, &mut components);
        coverage.markings =
            product.markings_among(bfs.store()).max(product.markings_among(&components.store));
        coverage.met_cutoff = sower.walker.met_cutoff || components.walker.met_cutoff;
        let Some((last, level)) = found? else { return Ok(None) };

        let mut nodes = Metered::new(resources);
        for node in bfs.path_to(&last, level, &mut self.walker())? {
            nodes.append(&node)?;
        }
        for &index in components.live.iter() {
            nodes.append(components.store.get(index as usize))?;
        }
        Ok(Some(nodes))
    }
}

/// The node at which the breadth-first part of an accepted run ends, and its level.
fn take_turns<W: Width>(
    bfs: &mut Bfs<W>,
    sower: &mut Sower<W>,
    components: &mut Components<W>,
) -> Result<Option<(Vec<u64>, usize)>, Limit> {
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
        sower.seeds.clear();
        if progress == Progress::Exhausted {
            return Ok(None);
        }
    }
}

impl<W: Width> Expander for Sower<'_, W> {
    #[inline(always)]
    fn expand(&mut self, node: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        let node = &node[..self.product.width.words()];
        if self.walker.look_at(node)?.is_some() {
            self.end.get_or_insert_with(|| node.to_vec());
        }
        for &step in self.walker.moves.iter() {
            let copy = if self.product.recurs(step.target) {
                self.seeds.append(node)?
            } else {
                successors.append(node)?
            };
            self.product.apply(step, copy);
        }
        Ok(())
    }
}
