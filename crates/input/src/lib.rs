//! Users' files: the one way to [read](read_file) them, their faults, and a TOML reader that collects those.
//!
//! A reader asks a [`Table`] for each key that it knows. A bad value is noted and replaced by a
//! placeholder, so reading goes on and [`Document::finish`] reports all of a file's faults at once,
//! the keys that nobody asked for among them.
//!
//! ```
//! use offerstack_input::Document;
//!
//! let document = Document::parse("case.toml", "max_mw = 400\nmin_wm = 160")?;
//! let table = document.root();
//! assert_eq!(table.positive("max_mw").required(), 400.0);
//! assert_eq!(table.non_negative("min_mw").or(0.0), 0.0);
//! assert_eq!(
//!     document.finish().unwrap_err().to_string(),
//!     "case.toml:2: unknown key `min_wm`; did you mean `min_mw`?"
//! );
//! # Ok::<(), offerstack_input::Faults>(())
//! ```

mod cell;
mod disk;
mod document;
mod fault;
mod field;
mod findings;
mod held;
mod legacy;
mod parse;
mod schema;
mod shape;
mod table;
mod text;
mod tree;
mod typed;

pub use cell::{csv_cell, from_inert, inert};
pub use disk::{MAX_FILE_BYTES, read_from_disk, too_large};
pub use document::Document;
pub use fault::{Fault, Faults, suggest};
pub use field::Field;
pub use findings::SeriesUse;
pub use held::{Files, Held, list_files, read_file};
pub use table::{MAX_TABLES, Table};
pub use text::{decode_text, read_text};
pub use tree::LARGEST_NUMBER;
