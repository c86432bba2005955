//! Runs a property on seeded cases, and counts what kinds of case it met.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::env;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

/// What a property says of one case: the kinds that it was of, or why it fails.
pub(crate) type Outcome = Result<Kinds, TestCaseError>;

#[derive(Default)]
pub(crate) struct Kinds(BTreeSet<&'static str>);

impl Kinds {
    pub fn note(&mut self, kind: &'static str, applies: bool) {
        self.0.extend(applies.then_some(kind));
    }
}

pub(crate) struct Tally {
    cases: u32,
    counts: BTreeMap<&'static str, u32>,
}

impl Tally {
    /// A property that passes says little unless enough of its cases could have failed it.
    pub fn at_least(&self, percent: u32, kind: &str) -> &Self {
        let (count, cases) = (self.counts.get(kind).copied().unwrap_or(0), self.cases);
        assert!(count * 100 >= percent * cases, "only {count} of {cases} cases: {kind}");
        self
    }
}

/// Fails the test, with a shrunken case, unless the property holds on all cases.
pub(crate) fn holds<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Outcome,
) -> Tally {
    let config = Config { max_shrink_iters: 2000, ..config(cases) };
    let tally = RefCell::new(Tally { cases: config.cases, counts: BTreeMap::new() });
    let result = TestRunner::new(config).run(&strategy, |case| {
        for kind in property(case)?.0 {
            *tally.borrow_mut().counts.entry(kind).or_default() += 1;
        }
        Ok(())
    });
    if let Err(error) = result {
        panic!("{error}");
    }
    let tally = tally.into_inner();
    println!("of {} cases: {:#?}", tally.cases, tally.counts);
    tally
}

/// Why the property fails on the first case on which it does. Fails the test if there is none.
pub(crate) fn refuted<S: Strategy>(
    cases: u32,
    strategy: S,
    property: impl Fn(S::Value) -> Outcome,
) -> String {
    let mut runner = TestRunner::new(Config { max_shrink_iters: 0, ..config(cases) });
    match runner.run(&strategy, |case| property(case).map(drop)) {
        Err(TestError::Fail(reason, _)) => reason.to_string(),
        other => panic!("no case refutes the property: {other:?}"),
    }
}

fn config(cases: u32) -> Config {
    let setting = |name, default: u32| match env::var(name) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{name} is not a whole number")),
        Err(_) => default,
    };
    Config {
        cases: cases * setting("NAIVE_SCALE", 1),
        rng_seed: RngSeed::Fixed(setting("NAIVE_SEED", 2017).into()),
        max_local_rejects: u32::MAX,
        failure_persistence: None,
        ..Config::default()
    }
}
