//! The `ccss2pnml` program.

fn main() {}
