//! Actions, and the operators that filter and rename them.
//!
//! An action is its printed form: `tau`, `a`, `'a`, `c(1)`. A label has at most one argument.

use std::rc::Rc;

use super::Names;

pub(crate) const TAU: &str = "tau";

/// The visible actions that every model declares non-blocking.
pub(crate) const NON_BLOCKING: [&str; 3] = ["d", "e", "u"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Restriction {
    Of(Rc<Names>),
    Except(Rc<Names>),
}

/// Pairs of an old name or label, and what it becomes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Relabelling(pub Rc<[(String, String)]>);

pub(crate) fn is_blocking(action: &str) -> bool {
    action != TAU && !NON_BLOCKING.iter().any(|pattern| matches(pattern, action))
}

pub(crate) fn complement(action: &str) -> String {
    action.strip_prefix('\'').map_or_else(|| format!("'{action}"), str::to_owned)
}

/// `c(1)` matches itself, `c(_)` matches `c(2)` too, and `c` also matches a plain `c`.
pub(crate) fn matches(pattern: &str, label: &str) -> bool {
    let (name, argument) = split(label);
    pattern == label || pattern == name || !argument.is_empty() && split(pattern) == (name, "(_)")
}

/// `c(1)` as `c` and `(1)`.
pub(crate) fn split(label: &str) -> (&str, &str) {
    label.split_at(label.find('(').unwrap_or(label.len()))
}

impl Restriction {
    pub fn of(patterns: &[&str]) -> Self {
        Self::Of(Rc::new(patterns.iter().map(|&pattern| pattern.to_owned()).collect()))
    }

    pub fn admits(&self, action: &str) -> bool {
        let label = action.trim_start_matches('\'');
        let listed = |patterns: &Names| patterns.iter().any(|pattern| matches(pattern, label));
        match self {
            Self::Of(patterns) => !listed(patterns),
            Self::Except(patterns) => action == TAU || listed(patterns),
        }
    }
}

impl Relabelling {
    pub fn apply(&self, action: &str) -> String {
        if let Some(label) = action.strip_prefix('\'') {
            return complement(&self.apply(label));
        }
        match self.0.iter().find(|(old, _)| matches(old, action)) {
            Some((old, new)) => format!("{new}{}", &action[old.len()..]),
            None => action.to_owned(),
        }
    }
}
