//! The second opinion that every counterexample must pass before it is shown.
//!
//! It plays the run on the net itself and applies the definitions as they stand. It shares nothing
//! with the search: no packing, no automaton, no summaries.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Completeness, Truth, Word};
use crate::logic::{Formula, Test};
use crate::net::{Criterion, Net, Run, RunKind, TransitionId};

/// Confirms that the run is one of the net, is complete, and violates the formula.
pub(super) fn confirm(
    net: &Net,
    run: &Run,
    formula: &Formula<Test>,
    completeness: Completeness,
) -> Result<(), &'static str> {
    let mut marking = net.initial_marking();
    let mut is_cut_off = net.is_cut_off(&marking);
    for transition in run.steps().map(|t| &net.transitions[t]) {
        if !transition.is_enabled(&marking) || is_cut_off {
            return Err("it fires a transition that is not enabled");
        }
        transition.fire(&mut marking);
        is_cut_off = transition.post.iter().any(|&place| net.places[place].cutoff);
    }
    if marking != run.marking_after_prefix(net)
        || run.cycle.is_empty() == (run.kind == RunKind::Lasso)
    {
        Err("its cycle does not close")
    } else if !is_complete(net, run, completeness) {
        Err("it is not complete")
    } else if Word::new(net, run, formula).values(formula)[0] != Truth::False {
        Err("it does not violate the formula")
    } else {
        Ok(())
    }
}

/// A bad prefix counts as complete, since it extends to a run that is.
pub(super) fn is_complete(net: &Net, run: &Run, completeness: Completeness) -> bool {
    let mut marking = run.marking_after_prefix(net);
    let is_due = |t: &TransitionId| completeness.nothing_blocks || !net.transitions[*t].blocking;
    let due = net.enabled(&marking).filter(is_due).collect_vec();
    let fired = run.cycle.iter().copied().unique().collect_vec();
    match (run.kind, completeness.criterion) {
        (RunKind::Prefix, _) | (RunKind::Lasso, Criterion::Progress) => true,
        (RunKind::Stop, _) => due.is_empty() && !net.is_cut_off(&marking),
        // What is enabled anywhere and never interfered with is enabled here too.
        (RunKind::Lasso, Criterion::Justness) => {
            due.iter().all(|&t| fired.iter().any(|&u| net.interferes(u, t)))
        }
        (RunKind::Lasso, fairness) => {
            // A transition that consumes nothing has a token of its own.
            let tokens = |t: TransitionId| {
                let pre = &net.transitions[t].pre;
                pre.iter().map(|&place| Ok(place)).chain(pre.is_empty().then_some(Err(t)))
            };
            let consumed = fired.iter().flat_map(|&t| tokens(t)).counts();
            let waiting = net
                .transitions
                .indices()
                .filter(is_due)
                .flat_map(|t| tokens(t).map(move |token| (token, t)));
            let waiting = waiting.filter(|(token, _)| !consumed.contains_key(token)).collect_vec();
            let mut offers = FxHashMap::<_, usize>::default();
            for &step in &run.cycle {
                let offered =
                    waiting.iter().filter(|&&(_, t)| net.transitions[t].is_enabled(&marking));
                offered
                    .map(|&(token, _)| token)
                    .unique()
                    .for_each(|token| *offers.entry(token).or_default() += 1);
                net.transitions[step].fire(&mut marking);
            }
            offers
                .values()
                .all(|&times| fairness == Criterion::WeakFairness && times < run.cycle.len())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::{Place, PlaceId, Transition};

    /// A reader (0) and a writer (1) of a variable (2). The writer's step is `t1`.
    fn reader_and_writer(reads: bool) -> Net {
        let places = |indices: &[usize]| indices.iter().map(|&index| PlaceId::new(index)).collect();
        let transition = |pre, read, post| Transition {
            pre: places(pre),
            read: places(read),
            post: places(post),
            ..Transition::default()
        };
        let read =
            if reads { transition(&[0], &[2], &[0]) } else { transition(&[0, 2], &[], &[0, 2]) };
        let marked = Place { initial: true, ..Place::default() };
        Net {
            places: vec![marked; 3].into(),
            transitions: vec![read, transition(&[1, 2], &[], &[])].into(),
            ..Net::default()
        }
    }

    fn judge(
        reads: bool,
        kind: RunKind,
        prefix: &[usize],
        cycle: &[usize],
        criterion: Criterion,
    ) -> Result<(), &'static str> {
        let steps =
            |indices: &[usize]| indices.iter().map(|&index| TransitionId::new(index)).collect();
        let written = Formula::Eventually(Box::new(Formula::Atom(Test::Firing(steps(&[1])))));
        let run = Run { kind, prefix: steps(prefix), cycle: steps(cycle) };
        confirm(
            &reader_and_writer(reads),
            &run,
            &written,
            Completeness { criterion, nothing_blocks: false },
        )
    }

    #[test]
    fn endless_reading_is_just_only_over_a_self_loop_and_is_never_fair() {
        let endless = |reads, criterion| judge(reads, RunKind::Lasso, &[], &[0], criterion);
        assert_eq!(endless(false, Criterion::Justness), Ok(()));
        assert_eq!(endless(true, Criterion::Progress), Ok(()));
        assert_eq!(endless(true, Criterion::Justness), Err("it is not complete"));
        assert_eq!(endless(false, Criterion::WeakFairness), Err("it is not complete"));
        assert_eq!(endless(false, Criterion::StrongFairness), Err("it is not complete"));
    }

    #[test]
    fn each_kind_of_false_counterexample_is_rejected() {
        let judge = |kind, prefix, cycle| {
            judge(true, kind, prefix, cycle, Criterion::Progress).unwrap_err()
        };
        assert_eq!(judge(RunKind::Lasso, &[1], &[0]), "it fires a transition that is not enabled");
        assert_eq!(judge(RunKind::Lasso, &[], &[1]), "its cycle does not close");
        assert_eq!(judge(RunKind::Stop, &[0], &[]), "it is not complete");
        assert_eq!(judge(RunKind::Stop, &[1], &[]), "it does not violate the formula");
        assert_eq!(judge(RunKind::Prefix, &[0], &[]), "it does not violate the formula");
    }
}
