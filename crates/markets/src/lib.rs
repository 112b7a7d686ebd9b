//! Markets: revenue, offer forms and settlement.
