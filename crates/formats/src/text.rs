//! Files as bytes, and bytes as text in the encodings that portals and spreadsheets write.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use offerstack_input::{Fault, Faults, read_file_with};

/// The largest file that is read, packed or unpacked: 512 MiB.
pub const MAX_FILE_BYTES: usize = 512 << 20;

/// A text file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark and with `\n` line ends.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Faults> {
    let path = path.as_ref();
    Ok(decode(&read_bytes(path)?).map_err(|fault| fault.in_file(path))?)
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Fault> {
    read_file_with(path, read_from_disk)
}

fn read_from_disk(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path).map_err(|error| Fault::unreadable(path, &error))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES as u64) {
        return Err(too_large().in_file(path));
    }
    read_limited(file, path)
}

/// Reads a stream whose length is unknown, or stated by the stream itself.
pub(crate) fn read_limited(stream: impl Read, path: &Path) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| Fault::unreadable(path, &error))?;
    if bytes.len() > MAX_FILE_BYTES { Err(too_large().in_file(path)) } else { Ok(bytes) }
}

pub(crate) fn too_large() -> Fault {
    Fault::new(
        format!("the file holds more than the limit of {} MiB", MAX_FILE_BYTES >> 20),
        "export fewer zones, or split it into several files",
    )
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let (encoding, mark) = Encoding::for_bom(bytes).map_or((unmarked_utf16(bytes), 0), |(e, mark)| (Some(e), mark));
    let text = match encoding {
        Some(wide) if wide == UTF_16LE || wide == UTF_16BE => {
            wide.decode_without_bom_handling(&bytes[mark..]).0.into_owned()
        }
        _ => utf8_or_windows_1252(&bytes[mark..]),
    };
    let is_binary = |byte: &u8| *byte < 9;
    let head = &text.as_bytes()[..text.len().min(4096)];
    if head.iter().filter(|byte| is_binary(byte)).count() * 16 > head.len() {
        return Err(Fault::new(
            "this is not a text file",
            "check that it is the right file, and unpack it if it is packed",
        ));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// UTF-16 without a mark shows in the zero byte beside each ASCII letter.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Only the bytes that are not UTF-8 are taken as Windows-1252, since edited files mix the two.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
