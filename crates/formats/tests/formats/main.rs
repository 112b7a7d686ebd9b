//! Tests of the readers, on made-up files and on real exports where those are at hand.

mod ambiguity;
mod any_layout;
mod bid_tables;
mod binary_files;
mod clock_changes;
mod fixtures;
mod fuzz;
mod layout_writer;
mod layouts;
mod long_periods;
mod publishers;
mod real_exports;
mod scenario_tables;
mod several_files;
mod support;
mod tables;
