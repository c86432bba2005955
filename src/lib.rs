//! CCS with signals, as Petri nets with read arcs.

mod compare;
mod export;
mod import;
mod layout;
mod limits;
mod logic;
mod net;
mod source;
mod system;
mod view;
