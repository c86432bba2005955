//! PNML nets and contest formulas.
