//! Scenario reduction and scenario tree construction.
