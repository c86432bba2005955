//! `compare` and `compare --weak` against the oracle.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::oracle::bisimilarity::{strongly_bisimilar, weakly_bisimilar};
use crate::oracle::process::Process;
use crate::oracle::system::System;
use crate::product;
use crate::random::models::{any_model, explored};
use crate::random::trial::{self, Kinds};
use crate::random::variants::{behavioural_edit, sequential};

/// Two unrelated models differ at once, so the second is the first with a few edits, and half the
/// time is then rewritten into another shape.
fn near_pairs() -> impl Strategy<Value = (Process, Process)> {
    let edits = vec((behavioural_edit(), any::<Index>()), 1..=3);
    (explored(any_model()), edits, any::<bool>()).prop_filter_map(
        "too large",
        |(left, edits, reshape)| {
            let edited = edits.iter().fold(left.model.clone(), |m, (e, which)| e.apply(&m, *which));
            let right = Process::explore(edited)?;
            Some((left, if reshape { Process::explore(sequential(&right))? } else { right }))
        },
    )
}

#[test]
fn compare_agrees_with_the_naive_bisimilarities() {
    trial::holds(300, near_pairs(), |(left, right)| {
        let strong = strongly_bisimilar(left.lts(), right.lts());
        let weak = weakly_bisimilar(left.lts(), right.lts());
        prop_assert_eq!(product::compare(&left.model, &right.model, &[]), strong);
        prop_assert_eq!(product::compare(&left.model, &right.model, &["--weak"]), weak);
        let mut kinds = Kinds::default();
        kinds.note("strongly bisimilar", strong);
        kinds.note("only weakly bisimilar", weak && !strong);
        kinds.note("different", !weak);
        Ok(kinds)
    })
    .at_least(15, "strongly bisimilar")
    .at_least(15, "only weakly bisimilar")
    .at_least(15, "different");
}
