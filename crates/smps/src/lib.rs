//! Stochastic programs in the SMPS format.
