//! Whether a tour of a strongly connected set of moves is accepted and complete.
//!
//! All that matters of such a set is its summary, a few words that are joined by `and`:
//!
//! - the promises that all its moves put off;
//! - unless the criterion is progress, the *frozen* groups, from which no move takes a token. Under
//!   weak fairness, only those that every node *offers* to an enabled non-blocking transition;
//! - under strong fairness, also the groups that no node offers.
//!
//! A transition that consumes nothing is given a group of its own to consume.

use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use itertools::Itertools;

use super::Completeness;
use super::product::Move;
use crate::analyse::packed::{Cube, Packing};
use crate::net::{Criterion, Net, PlaceId, TransitionId};

/// A set of groups: words of a summary, and bits in each.
type Groups = Box<[(usize, u64)]>;

pub(super) struct Fairness {
    pub criterion: Criterion,
    /// The words of one set of groups.
    group_words: usize,
    nonblocking: FixedBitSet,
    consumes: IndexVec<TransitionId, Groups>,
    /// Empty for a blocking transition, like `needs`.
    offers: IndexVec<TransitionId, Groups>,
    needs: IndexVec<TransitionId, Groups>,
}

impl Fairness {
    pub fn new(
        net: &Net,
        packing: &Packing,
        Completeness { criterion, nothing_blocks }: Completeness,
    ) -> Self {
        let nonblocking: FixedBitSet =
            net.transitions.iter().positions(|t| nothing_blocks || !t.blocking).collect();
        let (mut consumes, mut offers, mut needs) =
            (IndexVec::new(), IndexVec::new(), IndexVec::new());
        let mut groups = packing.fields.len();
        for (index, transition) in net.transitions.iter().enumerate() {
            let own = transition.pre.is_empty().then_some(groups);
            groups += usize::from(own.is_some());
            let set = |places: &[PlaceId], counts: bool| {
                let all = places.iter().map(|&place| packing.group(place)).chain(own);
                group_set(all.filter(|_| counts && criterion != Criterion::Progress))
            };
            consumes.push(set(&transition.pre, true));
            offers.push(set(&transition.pre, nonblocking.contains(index)));
            needs.push(set(&transition.inputs().collect_vec(), nonblocking.contains(index)));
        }
        let group_words = if criterion == Criterion::Progress { 0 } else { groups.div_ceil(64) };
        Self { criterion, group_words, nonblocking, consumes, offers, needs }
    }

    #[inline(always)]
    pub fn may_stop(&self, enabled: &[TransitionId]) -> bool {
        !enabled.iter().any(|transition| self.nonblocking.contains(transition.index()))
    }

    pub fn summary_words(&self) -> usize {
        1 + self.group_words * if self.criterion == Criterion::StrongFairness { 2 } else { 1 }
    }

    /// Turns a summary of all ones into that of a single node, which has no cycle yet.
    #[inline(always)]
    pub fn start(&self, summary: &mut [u64], enabled: &[TransitionId]) {
        let offered = enabled.iter().flat_map(|&transition| &self.offers[transition]);
        match self.criterion {
            Criterion::Progress | Criterion::Justness => {}
            Criterion::WeakFairness => {
                summary[1..].iter_mut().for_each(|word| *word = 0);
                offered.for_each(|&(word, bits)| summary[word] |= bits);
            }
            Criterion::StrongFairness => {
                offered.for_each(|&(word, bits)| summary[word + self.group_words] &= !bits);
            }
        }
    }

    /// Says whether the summary changed.
    #[inline(always)]
    pub fn add_move(&self, summary: &mut [u64], step: Move) -> bool {
        let mut changed = summary[0] & !step.promises;
        summary[0] &= step.promises;
        for &(word, bits) in &self.consumes[step.transition] {
            changed |= summary[word] & bits;
            summary[word] &= !bits;
        }
        changed != 0
    }

    /// Says whether the summary changed.
    #[inline(always)]
    pub fn join(summary: &mut [u64], other: &[u64]) -> bool {
        let mut changed = 0;
        for (word, other) in summary.iter_mut().zip(other) {
            changed |= *word & !other;
            *word &= other;
        }
        changed != 0
    }

    /// The bits of a summary that stand in the way, if any do. `enabled` is for any node of the set.
    pub fn debts<'a>(
        &'a self,
        summary: &'a [u64],
        enabled: &'a [TransitionId],
    ) -> impl Iterator<Item = (usize, u64)> + 'a {
        let is_frozen = |&(word, bits): &(usize, u64)| summary[word] & bits == bits;
        let just = if self.criterion == Criterion::Justness { enabled } else { &[] };
        let starved =
            just.iter().map(|&t| &self.needs[t]).filter(move |needs| needs.iter().all(is_frozen));
        let words = (0..=self.group_words).map(|word| match self.criterion {
            _ if word == 0 => (word, summary[0]),
            Criterion::Progress | Criterion::Justness => (word, 0),
            Criterion::WeakFairness => (word, summary[word]),
            Criterion::StrongFairness => (word, summary[word] & !summary[word + self.group_words]),
        });
        words.filter(|&(_, bits)| bits != 0).chain(starved.flatten().copied())
    }

    /// Whether a node offers a group that the summary has frozen.
    pub fn offers_frozen(&self, summary: &[u64], enabled: &[TransitionId]) -> bool {
        enabled.iter().flat_map(|&t| &self.offers[t]).any(|&(word, bits)| summary[word] & bits != 0)
    }
}

fn group_set(groups: impl Iterator<Item = usize>) -> Groups {
    let bits =
        groups.map(|group| Cube { word: 1 + group as u32 / 64, mask: 1 << (group % 64), value: 0 });
    Cube::merged(bits).into_iter().map(|cube| (cube.word as usize, cube.mask)).collect()
}
