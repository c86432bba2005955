//! The program against a second, deliberately naive implementation of the paper.
//!
//! `oracle` works on terms and shares no code with the program. `product` runs the binary and reads
//! what it prints. `properties` compares the two on the models and nets that `random` draws.
//!
//! The cases are seeded. `NAIVE_SCALE=20` runs twenty times as many, `NAIVE_SEED=7` runs others,
//! and `-- --nocapture` shows how many cases were of each kind.

#[path = "../common/mod.rs"]
mod common;
mod oracle;
mod product;
mod properties;
mod random;
