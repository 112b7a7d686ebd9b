//! Bytes as text, in the encodings that portals and spreadsheets write.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::fault::Fault;
use crate::held::read_file;
use crate::legacy;

const GZIP: [u8; 2] = [0x1f, 0x8b];

/// A text file in UTF-8, UTF-16 or a code page such as Windows-1252 or Shift-JIS, without its byte-order mark and with `\n` line ends.
///
/// # Errors
/// As [`read_file`], and if the content is not text.
pub fn read_text(path: &Path) -> Result<String, Fault> {
    decode_text(&read_file(path)?).map_err(|fault| fault.in_file(path))
}

/// As [`read_text`], for content that is in memory.
///
/// # Errors
/// If it is not text.
pub fn decode_text(bytes: &[u8]) -> Result<String, Fault> {
    let (encoding, mark) = Encoding::for_bom(bytes).map_or((unmarked_utf16(bytes), 0), |(e, mark)| (Some(e), mark));
    let text = match encoding {
        Some(wide) if wide == UTF_16LE || wide == UTF_16BE => {
            wide.decode_without_bom_handling(&bytes[mark..]).0.into_owned()
        }
        _ => str::from_utf8(&bytes[mark..]).map_or_else(|_| legacy::decode(&bytes[mark..]), String::from),
    };
    if bytes.starts_with(&GZIP) || is_binary(&text) {
        return Err(Fault::new(
            "this is not a text file",
            "check that it is the right file, and unpack it if it is packed",
        ));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Text may hold a stray control character, but not one in every 16 of its first bytes.
fn is_binary(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(4096)];
    head.iter().filter(|&&byte| byte < b'\t').count() * 16 > head.len()
}

/// UTF-16 without a mark shows in the zero byte beside each ASCII letter.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}
