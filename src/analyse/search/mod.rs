//! Storing and walking a graph whose nodes are a few packed words. Nothing here knows of nets.

mod bfs;
mod metered;
mod prefetch;
mod store;
mod width;

pub(super) use bfs::{Bfs, Expander, Progress};
pub(super) use metered::Metered;
pub(super) use store::Store;
pub(super) use width::{AnyWidth, Fixed, Width, with_width};
