//! Loads a file into grids. Its kind is told from its content, because extensions mislead.

mod delimited;
mod html;
mod json;
mod parquet;
mod records;
mod workbook;
mod xml;

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use offerstack_input::Fault;
use zip::ZipArchive;

use crate::grid::{Grid, Origin};
use crate::text::{MAX_FILE_BYTES, decode, read_bytes, read_limited, too_large};

/// The grids of a file that hold anything: one, or one for each sheet or packed file.
pub(crate) fn load(path: &Path) -> Result<Vec<Grid>, Fault> {
    let bytes = read_bytes(path)?;
    let mut grids = if bytes.starts_with(ZIP) { unpack(path, &bytes)? } else { load_bytes(path, &bytes)? };
    grids.retain(|grid| grid.len() > 0);
    if grids.is_empty() {
        return Err(Fault::new("the file is empty", "download or export it again").in_file(path));
    }
    Ok(grids)
}

/// Whether a file in a folder or archive is one that lies beside data without being any.
pub(crate) fn is_clutter(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extension = name.rsplit_once('.').map_or("", |parts| parts.1);
    [".", "~$", "readme", "license", "licence"].iter().any(|start| name.starts_with(start))
        || ["md", "pdf", "doc", "docx", "png", "jpg", "toml", "ini", "db", "py", "log"].contains(&extension)
}

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

fn load_bytes(path: &Path, bytes: &[u8]) -> Result<Vec<Grid>, Fault> {
    let origin = |format, by_record| Origin { file: path.into(), sheet: None, format, by_record };
    if bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL) {
        return workbook::load(origin("workbook", false), bytes);
    }
    if bytes.starts_with(b"PAR1") {
        return Ok(vec![parquet::load(origin("Parquet", true), bytes)?]);
    }
    let text = decode(bytes).map_err(|fault| fault.in_file(path))?;
    let mut opening = text.chars().filter(|c| !c.is_whitespace());
    let grid = match (opening.next(), opening.next()) {
        (Some('{'), _) | (Some('['), Some('{' | '[' | ']')) => json::load(origin("JSON", true), &text),
        (Some('<'), _) if html::is_html(&text) => html::load(origin("HTML table", false), &text),
        (Some('<'), _) => xml::load(origin("XML", false), &text),
        _ => delimited::load(origin("CSV", false), &text),
    };
    Ok(vec![grid?])
}

/// A zip file is a workbook, or a download that holds data files.
fn unpack(path: &Path, bytes: &[u8]) -> Result<Vec<Grid>, Fault> {
    let broken = |error| damaged("zip file or workbook", error).in_file(path);
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    if archive.decompressed_size().is_some_and(|size| size > MAX_FILE_BYTES as u128) {
        return Err(too_large().in_file(path));
    }
    if ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some()) {
        return load_bytes(path, bytes);
    }
    let mut grids = Vec::new();
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(broken)?;
        let inner = path.join(member.enclosed_name().unwrap_or_default());
        if member.is_file() && !is_clutter(&inner) {
            grids.extend(load_bytes(&inner, &read_limited(member, &inner)?)?);
        }
    }
    Ok(grids)
}

fn damaged(kind: &str, error: impl Display) -> Fault {
    let error = error.to_string();
    Fault::new(
        format!("this {kind} cannot be read: {}", error.lines().next().unwrap_or_default()),
        "download it again, or save it as CSV",
    )
}

/// Runs another library's decoder of a binary format. Some panic on a damaged file, also on their own threads.
fn guarded<T>(origin: &Origin, decode: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    static DECODING: AtomicUsize = AtomicUsize::new(0);
    static QUIET_HOOK: Once = Once::new();
    QUIET_HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |details| {
            let in_decoder = details
                .location()
                .is_some_and(|place| ["polars", "calamine"].iter().any(|name| place.file().contains(name)));
            if !in_decoder || DECODING.load(Ordering::SeqCst) == 0 {
                report(details);
            }
        }));
    });
    DECODING.fetch_add(1, Ordering::SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    DECODING.fetch_sub(1, Ordering::SeqCst);
    outcome.unwrap_or_else(|_| Err(origin.blame(damaged("file", "its content is damaged"))))
}

/// Gives the line of each offset in a text, for offsets that never fall.
struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    fn line_at(&mut self, offset: usize) -> usize {
        let passed = self.text.get(self.offset..offset).unwrap_or_default();
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset += passed.len();
        self.line
    }
}
