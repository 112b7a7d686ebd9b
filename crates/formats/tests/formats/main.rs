//! Tests of the readers, on made-up files and on real exports where those are at hand.

mod real_exports;
