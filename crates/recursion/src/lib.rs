//! Exact single-plant schedules by dynamic programming.
