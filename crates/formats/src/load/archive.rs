//! Zip and gzip files: downloads that hold data files, and workbooks.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use offerstack_input::{Fault, MAX_FILE_BYTES, too_large};
use zip::ZipArchive;

use super::damage::damaged;
use crate::files::is_clutter;

pub(super) const ZIP: &[u8] = b"PK\x03\x04";
const GZIP: &[u8] = b"\x1f\x8b";
/// A year's download may hold one for each month, and that one for each day.
const MOST_LEVELS: usize = 3;

/// Visits each data file that is packed in `bytes`, or else the file itself. All of them share one limit on size.
pub(super) fn unpack(
    path: &Path,
    bytes: &[u8],
    visit: impl FnMut(&Path, &[u8]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    Unpacking { visit, unpacked_bytes: 0 }.open(path, bytes, 0)
}

struct Unpacking<V> {
    visit: V,
    unpacked_bytes: u64,
}

impl<V: FnMut(&Path, &[u8]) -> Result<(), Fault>> Unpacking<V> {
    fn open(&mut self, path: &Path, bytes: &[u8], level: usize) -> Result<(), Fault> {
        if bytes.starts_with(GZIP) && level < MOST_LEVELS {
            let mut content = Vec::new();
            let room = (MAX_FILE_BYTES as u64).saturating_sub(self.unpacked_bytes);
            let mut decoder = MultiGzDecoder::new(bytes).take(room + 1);
            decoder.read_to_end(&mut content).map_err(|error| damaged("gzip file", error).in_file(path))?;
            self.unpacked_bytes += content.len() as u64;
            return if content.len() as u64 > room {
                Err(too_large().in_file(path))
            } else {
                self.open(path, &content, level + 1)
            };
        }
        if !bytes.starts_with(ZIP) {
            return (self.visit)(path, bytes);
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken(path))?;
        // `decompressed_size` gives up on a streamed archive. No member is read past the size that it declares.
        for index in 0..archive.len() {
            let declared = archive.by_index_data(index).map_err(broken(path))?.size();
            self.unpacked_bytes = self.unpacked_bytes.saturating_add(declared);
        }
        if self.unpacked_bytes > MAX_FILE_BYTES as u64 {
            return Err(too_large().in_file(path));
        }
        let is_workbook = ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some());
        if is_workbook {
            return (self.visit)(path, bytes);
        }
        if level == MOST_LEVELS {
            let cause = format!("zip files are nested more than {MOST_LEVELS} deep");
            return Err(Fault::new(cause, "unpack the outer ones").in_file(path));
        }
        for index in 0..archive.len() {
            let mut member = archive.by_index(index).map_err(broken(path))?;
            let inner = path.join(member.enclosed_name().unwrap_or_default());
            if member.is_file() && !is_clutter(&inner) {
                let mut content = Vec::new();
                member.read_to_end(&mut content).map_err(broken(path))?;
                self.open(&inner, &content, level + 1)?;
            }
        }
        Ok(())
    }
}

fn broken<E: Display>(path: &Path) -> impl Fn(E) -> Fault {
    move |error| damaged("zip file or workbook", error).in_file(path)
}
