//! Bytes to text and back, without loss.
//!
//! Bytes that are not UTF-8 are taken one to a character, as Latin-1 does. Scheme's syntax is
//! ASCII, so that reads any ASCII-compatible encoding and restores it exactly.

use std::borrow::Cow;

use crate::diagnostic::limits::input_too_large;
use crate::diagnostic::{Code, Error, Problem};
use crate::support::Span;
use crate::support::limits::MAX_INPUT_BYTES;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How a text was stored, and whether it had a byte-order mark.
#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Utf8 { marked: bool },
    Bytes { marked: bool },
    Utf16 { big_endian: bool },
}

/// The text of `source` without its byte-order mark, and how to write it back.
pub fn decode(source: &[u8]) -> Result<(Cow<'_, str>, Encoding), Error> {
    if source.len() > MAX_INPUT_BYTES {
        return Err(Error::new("", vec![input_too_large()]));
    }
    if let [first @ 0xFF, 0xFE, units @ ..] | [first @ 0xFE, 0xFF, units @ ..] = source {
        let big_endian = *first == 0xFE;
        return Ok((decode_utf16(units, big_endian)?.into(), Encoding::Utf16 { big_endian }));
    }
    let marked = source.starts_with(UTF8_MARK);
    let bytes = source.strip_prefix(UTF8_MARK).unwrap_or(source);
    Ok(match str::from_utf8(bytes) {
        Ok(text) => (text.into(), Encoding::Utf8 { marked }),
        Err(_) => (bytes.iter().copied().map(char::from).collect(), Encoding::Bytes { marked }),
    })
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String, Error> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let mut valid = odd_byte.is_empty();
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit))
        .map_while(|decoded| decoded.inspect_err(|_| valid = false).ok())
        .collect();
    if valid {
        return Ok(text);
    }
    let message = "the file is marked as UTF-16, but these bytes are not";
    let help = "save the file again, as UTF-8 or as whole UTF-16";
    Err(Error::new(&text, vec![Problem::new(Code::BadEncoding, Span::at(text.len(), 0), message, help)]))
}

impl Encoding {
    pub fn encode(self, text: String) -> Vec<u8> {
        let (mut bytes, marked) = match self {
            Self::Utf8 { marked } => (text.into_bytes(), marked),
            Self::Bytes { marked } => (encode_bytes(&text), marked),
            Self::Utf16 { big_endian } => {
                let unit = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                return [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(unit).collect();
            }
        };
        if marked {
            bytes.splice(..0, UTF8_MARK.iter().copied());
        } else if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0xEF, 0xBB, 0xBF, ..]) {
            // What came first is gone, and this must not be taken for a mark.
            bytes.insert(0, b' ');
        }
        bytes
    }
}

fn encode_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(character) {
            Ok(byte) => bytes.push(byte),
            // Only a name learnt from another file can be this wide.
            Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}
