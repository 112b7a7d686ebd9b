//! Delivery periods, time zones, price histories and scenario sets.
