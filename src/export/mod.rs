//! Nets and formulas in the formats of other tools.

mod arcs;
mod ids;
mod pnml;
mod xml;

pub(crate) use pnml::{FORMAT_VERSION, TOOL, is_own_pnml, write_pnml};
