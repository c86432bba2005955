//! The files of `models/std`, built into the program. The compiler treats them like any other.

pub(super) const PREFIX: &str = "std/";

pub(super) const FILES: [(&str, &str); 2] = [
    ("std/lock.ccss", include_str!("../../models/std/lock.ccss")),
    ("std/memory.ccss", include_str!("../../models/std/memory.ccss")),
];
