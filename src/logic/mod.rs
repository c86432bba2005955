//! Linear temporal logic over the runs of a net.

mod formula;
mod pattern;
mod resolve;

pub(crate) use formula::{Atom, Check, Formula, Runs, TokenSum};
pub(crate) use pattern::{Pattern, RESERVED};
pub(crate) use resolve::{Resolver, Test};
