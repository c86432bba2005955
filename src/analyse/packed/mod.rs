//! A net compiled for the search: markings as packed words, and tables that work on those.

mod index;
mod packing;
mod predicate;
mod stepper;

pub(super) use packing::{Cube, Field, Packing};
pub(super) use predicate::{Moment, Predicate};
pub(super) use stepper::{Player, Stepper};
