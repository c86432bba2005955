//! The token game on packed markings.
//!
//! In a safe net a transition knows the old value of each field that it changes: the place that it
//! consumes, or no token. So firing it is an exclusive or with a constant.

use index_vec::IndexVec;

use super::index::Index;
use super::{Cube, Packing};
use crate::analyse::Limit;
use crate::analyse::search::{Expander, Metered, Width};
use crate::net::{Net, Transition, TransitionId};

pub(crate) struct Stepper<W> {
    pub width: W,
    index: Index,
    /// For a fixed width, whole states end to end.
    dense_changes: Vec<u64>,
    /// For any other, the words that change.
    sparse_changes: IndexVec<TransitionId, Vec<(u32, u64)>>,
    cutoffs: Vec<Cube>,
}

/// A stepper with the scratch space of one thread.
pub(crate) struct Player<'a, W> {
    stepper: &'a Stepper<W>,
    found: Vec<TransitionId>,
    count: usize,
}

impl<W: Width> Stepper<W> {
    pub fn new(net: &Net, packing: &Packing, width: W) -> Self {
        let sparse_changes: IndexVec<_, _> =
            net.transitions.iter().map(|t| changes(t, packing)).collect();
        let mut dense_changes = vec![];
        for changes in sparse_changes.iter().filter(|_| W::IS_FIXED) {
            let start = dense_changes.len();
            dense_changes.resize(start + width.words(), 0);
            changes.iter().for_each(|&(word, bits)| dense_changes[start + word as usize] ^= bits);
        }
        let cutoffs = net.places.indices().filter(|&place| net.places[place].cutoff);
        let cutoffs = cutoffs.map(|place| packing.marked(place)).collect();
        Self { width, index: Index::new(net, packing), dense_changes, sparse_changes, cutoffs }
    }

    pub fn player(&self) -> Player<'_, W> {
        // The slack also keeps two threads' buffers off one cache line.
        let found = vec![TransitionId::new(0); self.sparse_changes.len() + 64];
        Player { stepper: self, found, count: 0 }
    }

    #[inline(always)]
    pub fn fire(&self, transition: TransitionId, state: &mut [u64]) {
        if W::IS_FIXED {
            let words = self.width.words();
            let changes = &self.dense_changes[transition.index() * words..][..words];
            state[..words].iter_mut().zip(changes).for_each(|(word, bits)| *word ^= bits);
        } else {
            self.sparse_changes[transition]
                .iter()
                .for_each(|&(word, bits)| state[word as usize] ^= bits);
        }
    }
}

fn changes(transition: &Transition, packing: &Packing) -> Vec<(u32, u64)> {
    let places = transition.pre.iter().chain(&transition.post);
    places.map(|&place| packing.marked(place)).map(|cube| (cube.word, cube.value)).collect()
}

impl<W: Width> Player<'_, W> {
    /// Finds the transitions that may fire, and says whether the marking is cut off, so none may.
    #[inline(always)]
    pub fn look_at(&mut self, state: &[u64]) -> bool {
        let Stepper { width, index, cutoffs, .. } = self.stepper;
        let state = &state[..width.words()];
        let is_cut_off = cutoffs.iter().any(|cutoff| cutoff.holds(*width, state));
        self.count = if is_cut_off { 0 } else { index.enabled(*width, state, &mut self.found) };
        is_cut_off
    }

    /// Those of the marking last looked at.
    #[inline(always)]
    pub fn enabled(&self) -> &[TransitionId] {
        &self.found[..self.count]
    }

    /// Appends the successors of the marking last looked at, in the order of [`Self::enabled`].
    #[inline(always)]
    pub fn fire_all(&self, state: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        let state = &state[..self.stepper.width.words()];
        for &transition in self.enabled() {
            self.stepper.fire(transition, successors.append(state)?);
        }
        Ok(())
    }

    /// The first transition that leads from one marking to the other.
    pub fn transition_between(&mut self, from: &[u64], to: &[u64]) -> TransitionId {
        self.look_at(from);
        let leads_there = |&transition: &TransitionId| {
            let mut state = from.to_vec();
            self.stepper.fire(transition, &mut state);
            state == to
        };
        self.enabled().iter().copied().filter(leads_there).min().expect("they are neighbours")
    }
}

impl<W: Width> Expander for Player<'_, W> {
    #[inline(always)]
    fn expand(&mut self, state: &[u64], successors: &mut Metered<u64>) -> Result<(), Limit> {
        self.look_at(state);
        self.fire_all(state, successors)
    }
}
