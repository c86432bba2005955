//! Looks for a complete run that an automaton accepts, in the product of the two.
//!
//! Where the automaton cannot be on an accepting cycle, only reachability matters, and the cheap
//! breadth-first search will do. Each node that it meets beyond that part is a seed for the
//! depth-first search for fair cycles. The two take turns, so a violation near the start is found
//! without seeing the rest. `docs/semantics.md` proves the tests on cycles.

mod components;
mod cycle;
mod fairness;
mod product;
mod search;
mod shorten;
mod walker;

use super::packed::Packing;
use super::search::with_width;
use super::{Limit, Resources};
use crate::logic::Automaton;
use crate::net::{Criterion, Net, Run};
use product::Product;
use search::Search;

/// Which runs are complete.
#[derive(Clone, Copy)]
pub(crate) struct Completeness {
    pub criterion: Criterion,
    /// As in the contest, where only a dead marking ends a run.
    pub nothing_blocks: bool,
}

/// How much of the product a search saw.
#[derive(Clone, Copy, Default)]
pub(super) struct Coverage {
    /// At least this many different ones.
    pub markings: u64,
    pub met_cutoff: bool,
}

pub(super) fn accepted_run(
    net: &Net,
    packing: &Packing,
    automaton: &Automaton,
    completeness: Completeness,
    resources: &Resources,
) -> (Result<Option<Run>, Limit>, Coverage) {
    let (field, words) = packing.spare_field(automaton.states.len());
    let mut coverage = Coverage::default();
    let run = with_width!(words, |width| {
        let product = Product::new(net, packing, automaton, completeness, field, width);
        let search = Search { product: &product, barred: None, restarts: false, resources };
        let exists =
            Search { restarts: automaton.can_restart(), ..search }.finds_a_run(&mut coverage);
        exists.and_then(|exists| exists.then(|| shorten::short_run(search)).transpose())
    });
    (run, coverage)
}
