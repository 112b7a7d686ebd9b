//! Readers for price exports and scenario tables.
