//! What the analyser answers.

use std::fmt;
use std::time::Duration;

use super::Limit;
use crate::net::{Criterion, Run};

/// The answer to one check under one criterion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Every complete run satisfies the formula.
    Holds,
    /// No run that stays clear of `cutoff` violates it, but some run reaches one.
    HoldsWithinBound,
    /// Some complete run violates it.
    Violated,
    /// The search was cut short.
    Unknown,
}

impl Verdict {
    /// The word for it on the terminal and in JSON.
    pub(crate) fn keyword(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::HoldsWithinBound => "holds-within-bound",
            Self::Violated => "violated",
            Self::Unknown => "unknown",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.keyword())
    }
}

/// A verdict, and what it rests on.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub under: Criterion,
    pub verdict: Verdict,
    /// Every violation has one, except of a contest formula that asks for some run.
    pub counterexample: Option<Run>,
    /// Set exactly if the verdict is unknown.
    pub limit: Option<Limit>,
    pub markings: u64,
    pub time: Duration,
}
