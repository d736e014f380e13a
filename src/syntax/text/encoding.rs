//! Bytes as people save them, to text. Every reader of a user's file starts here.

use std::borrow::Cow;

use super::unix_line_ends;

/// Why bytes are not text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DecodeError {
    #[error("the file is {0} but is cut short or damaged; save it again as UTF-8")]
    Damaged(&'static str),
    #[error("line {0} mixes UTF-8 with another encoding or is cut short; save the file as UTF-8")]
    Mixed(usize),
    #[error("this is not a text file: line {0} has a zero byte")]
    Binary(usize),
}

/// The characters of Windows-1252 from 0x80 to 0x9F. The rest are those of Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252. The text has no byte-order mark, and its lines
/// end in `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    let text = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, ..] => utf32(&bytes, u32::from_be_bytes)?,
        [0xFF, 0xFE, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => unmarked(bytes)?,
    };
    if let Some(zero) = text.find('\0') {
        return Err(DecodeError::Binary(line_of(text.as_bytes(), zero)));
    }
    // DOS ends a file with Ctrl-Z.
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(match unix_line_ends(trimmed) {
        Cow::Borrowed(same) if same.len() == text.len() => text,
        changed => changed.into_owned(),
    })
}

fn unmarked(bytes: Vec<u8>) -> Result<String, DecodeError> {
    // In UTF-16 every ASCII character has a zero byte, always on the same side.
    let zeros = |side| bytes.iter().take(4096).skip(side).step_by(2).filter(|b| **b == 0).count();
    let many = bytes.len().min(4096) / 8;
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > many && odd > 4 * even => return utf16(&bytes, u16::from_le_bytes),
        (even, odd) if even > many && even > 4 * odd => return utf16(&bytes, u16::from_be_bytes),
        _ => {}
    }
    String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
        if let Some(zero) = bytes.iter().position(|&byte| byte == 0) {
            return Err(DecodeError::Binary(line_of(bytes, zero)));
        }
        if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
            return Err(DecodeError::Mixed(line_of(bytes, error.utf8_error().valid_up_to())));
        }
        let character = |&byte: &u8| match byte {
            0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        };
        Ok(bytes.iter().map(character).collect())
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().copied().map(unit).map(char::from_u32).collect();
    text.filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-32"))
}

fn line_of(bytes: &[u8], offset: usize) -> usize {
    1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count()
}
