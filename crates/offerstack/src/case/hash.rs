//! The hashes by which a run can be repeated.

use std::path::Path;

use sha2::{Digest, Sha256};

/// The hash by which a later run can tell that an input is the same.
pub(crate) fn sha256(file: &Path) -> Option<String> {
    offerstack_input::read_file(file).ok().map(|bytes| digest(&bytes))
}

pub(crate) fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
