//! Text as people save it: in any usual encoding, with any line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// How a file was saved, so that it can be written back the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Saved {
    pub encoding: &'static Encoding,
    pub byte_order_mark: bool,
}

/// The text with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, _) = decode_exactly(bytes)?;
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

pub fn decode_exactly(bytes: &[u8]) -> Result<(String, Saved)> {
    if let Some(sort) = other_format(bytes) {
        return Err(Error::new(format!("this is {sort}, not text")).hint("save it as plain text"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if malformed {
        return Err(Error::new(format!("this starts as {} but does not go on so", encoding.name()))
            .hint("save it again as UTF-8"));
    }
    if text.contains('\0') {
        return Err(Error::new("this is binary data, not text").hint("save it as plain text"));
    }
    Ok((text.into_owned(), Saved { encoding, byte_order_mark: mark > 0 }))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Mostly Latin text in UTF-16 has a zero in every other byte.
    let zeros = |start: usize| bytes.iter().skip(start).step_by(2).take(200).filter(|byte| **byte == 0).count();
    let many = bytes.len().min(400) / 4;
    match (zeros(0) > many, zeros(1) > many) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

fn other_format(bytes: &[u8]) -> Option<&'static str> {
    let signatures: [(&[u8], &str); 7] = [
        (b"%PDF", "a PDF"),
        (b"PK\x03\x04", "a zip archive, or a Word or Excel file"),
        (b"\xd0\xcf\x11\xe0", "a Word or Excel file"),
        (b"{\\rtf", "a rich text file"),
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
        (b"GIF8", "a picture"),
    ];
    signatures.into_iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, sort)| sort)
}

/// A score with at most two decimals, and none that are not needed.
pub fn points(value: f64) -> String {
    format!("{}", (value * 100.0).round() / 100.0 + 0.0)
}

/// `1 point`, `2 points`.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
