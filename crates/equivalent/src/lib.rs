//! Deterministic equivalents of stochastic programs.
