//! CCS with signals, as Petri nets with read arcs.

mod analyse;
mod compare;
mod export;
mod import;
mod layout;
mod limits;
mod load;
mod logic;
mod net;
mod source;
mod syntax;
mod system;
mod term;
mod translate;
mod view;
