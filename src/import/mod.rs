//! Nets and formulas from other tools. `docs/formats.md` says what is read.

mod contest;
mod pnml;
mod xml;

pub(crate) use contest::read_contest_formulas;
pub(crate) use pnml::{Imported, read_pnml};
