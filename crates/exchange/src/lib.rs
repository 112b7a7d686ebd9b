//! Offer stacks, exchange rules and submission files.
