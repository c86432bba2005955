//! Recognises a system that has no finite net, long before a limit would.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Translation;
use super::position::{PositionId, Static};
use crate::source::Diagnostic;
use crate::term::{Fallible, ShapeId, TermId};

/// The latest split that led to a component, as an index into [`Splits`].
pub(super) type Lineage = Option<usize>;

/// An agent with more instances than this is named as the likely cause of passing a limit.
const MANY_INSTANCES: usize = 1000;

#[derive(Default)]
pub(super) struct Splits {
    all: Vec<Split>,
    counts: FxHashMap<ShapeId, usize>,
}

struct Split {
    shape: ShapeId,
    position: PositionId,
    before: Lineage,
}

impl Translation<'_, '_> {
    /// Records that a term splits at a position, and refuses it if it keeps doing so inside itself.
    ///
    /// Once is not enough: `X = a.(X \ {a})` has a finite net, because the inner `a` cannot get
    /// out. Each label that the operators in between mention can delay such an end by one round.
    pub(super) fn note_split(
        &mut self,
        term: TermId,
        position: PositionId,
        before: Lineage,
    ) -> Fallible<Lineage> {
        let shape = self.terms.shape(term);
        self.splits.all.push(Split { shape, position, before });
        let lineage = Some(self.splits.all.len() - 1);
        let count = self.splits.counts.entry(shape).or_default();
        *count += 1;
        // Looking only now and then keeps the cost linear.
        if *count <= 64 || count.is_multiple_of(count.next_power_of_two() / 16) {
            let splits = &self.splits.all;
            let history = std::iter::successors(lineage, |&split| splits[split].before);
            let repeats = history.filter(|&split| splits[split].shape == shape).collect_vec();
            let outermost = repeats.last().map_or(position, |&split| splits[split].position);
            if repeats.len() > 3 && repeats.len() > 3 + self.labels_between(position, outermost) {
                return Err(self.grows(term));
            }
        }
        Ok(lineage)
    }

    fn labels_between(&self, inner: PositionId, outer: PositionId) -> usize {
        let all = &self.positions.all;
        let operators = std::iter::successors(all[inner].above, |&(at, _)| all[at].above);
        let wrappers =
            operators.take(all[inner].depth - all[outer].depth).filter_map(|(_, operator)| {
                match operator {
                    Static::Wrapper(wrapper) => Some(wrapper),
                    Static::Parallel(_) => None,
                }
            });
        wrappers.unique().map(|wrapper| self.terms.wrapper_size(wrapper)).sum()
    }

    fn grows(&self, term: TermId) -> Diagnostic {
        let span = self.terms.span(self.terms.aliases(term).last().unwrap_or(term));
        let definition = self.terms.eval.program.definition_at(span);
        Diagnostic::new(format!("the system has no finite net: {definition} grows without bound"))
            .label(span, "this comes back inside itself, one level deeper each time")
            .help("`|`, `\\` and `[…]` stay when their operands act: move them out of the recursion, or bound it with a parameter")
    }

    /// Adds the likely cause to an error about a limit.
    pub(super) fn blame(&self, error: Diagnostic) -> Diagnostic {
        let at_limit = self.is_past_net_limit() || self.terms.eval.budget.is_exhausted();
        match self.terms.most_instantiated() {
            Some((agent, count, latest)) if at_limit && count > MANY_INSTANCES => {
                let agent = self.terms.eval.program.ast.text(agent);
                let latest = self.terms.call_text(latest, true);
                let latest = &latest[..latest.floor_char_boundary(60)];
                error.help(format!(
                    "`{agent}` has {count} instances so far, up to `{latest}`. If a parameter grows without bound, there is no finite net: bound it, with `cutoff` beyond the bound"
                ))
            }
            _ => error,
        }
    }
}
