//! What must be true of the program, and of the oracle itself.

mod claims;
mod compare;
mod cutoff;
mod mutants;
mod paper;
mod theorems;
mod verdicts;
