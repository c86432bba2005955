//! Nets and formulas in the formats of other tools.
