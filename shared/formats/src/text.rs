//! The one place where bytes become text.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::InFile;
use crate::limits::{self, MAX_LAYOUT_BYTES, MAX_TEXT_BYTES};
use crate::{Error, Result};

/// Reads UTF-8, UTF-16 or else Windows-1252, without a byte-order mark and with `\n` ending lines.
pub fn read(path: &Path) -> Result<String> {
    read_up_to(path, MAX_TEXT_BYTES)
}

/// As [`read`], for a speaker layout, a shelf file or a microphone's calibration.
pub(crate) fn read_short(path: &Path) -> Result<String> {
    read_up_to(path, MAX_LAYOUT_BYTES)
}

/// A finite number, perhaps with a decimal comma or a typeset minus.
pub(crate) fn number(word: &str) -> Option<f64> {
    word.trim()
        .replace(',', ".")
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
}

/// Whether a comment starts here, in a format whose commands start with a slash.
pub(crate) fn starts_comment(rest: &str) -> bool {
    ["#", "//", "```"].iter().any(|mark| rest.starts_with(mark))
}

/// What `word` stands for in any letter case, or else the words to choose from.
pub(crate) fn choice<T: Clone>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    let names = || choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" or ");
    found.map(|(_, value)| value.clone()).ok_or_else(names)
}

/// What `text` would have been in the other common code pages, had its file been in one of those.
pub(crate) fn other_readings(text: &str) -> Vec<String> {
    use encoding_rs::{BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS};
    use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254};

    let (bytes, _, was_unicode) = WINDOWS_1252.encode(text);
    if was_unicode || text.is_ascii() {
        return Vec::new();
    }
    let alphabets = [WINDOWS_1250, WINDOWS_1251, WINDOWS_1253, WINDOWS_1254, MACINTOSH];
    let pages = alphabets.into_iter().chain([SHIFT_JIS, GBK, BIG5, EUC_KR]);
    let read = |page: &'static Encoding| {
        page.decode_without_bom_handling_and_without_replacement(&bytes).map(String::from)
    };
    pages.filter_map(read).collect()
}

fn read_up_to(path: &Path, most_bytes: u64) -> Result<String> {
    let bytes = limits::read_file(path, most_bytes).in_file(path)?;
    decode(&bytes).ok_or_else(|| Error::new(path, "this is not text", "save it as UTF-8 text"))
}

fn decode(bytes: &[u8]) -> Option<String> {
    // A byte-order mark overrides the guess.
    let (text, ..) = guess_encoding(bytes).decode(bytes);
    // DOS ends a file with 0x1A, and joining files leaves their byte-order marks inside.
    let text = text.trim_end_matches(['\0', '\x1a']).replace('\u{feff}', "");
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Whatever language its comments are in, much of a file is ASCII, of which UTF-16 makes every
    // other byte zero.
    let pairs = bytes.as_chunks::<2>().0;
    let [first, second] = [0, 1]
        .map(|side| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count());
    if 5 * first.max(second) > pairs.len() {
        if first > second { UTF_16BE } else { UTF_16LE }
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "salle é\n1\n".into(),
            "\u{feff}salle é\r\n1\r\n".into(),
            b"salle \xe9\r1\r\x1a".into(),
            utf16("\u{feff}salle é\r\n1\r\n", u16::to_le_bytes),
            utf16("\u{feff}salle é\n1\n", u16::to_be_bytes),
            utf16("salle é\n1\n", u16::to_le_bytes),
            utf16("salle é\n1\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes).as_deref(), Some("salle é\n1\n"), "{bytes:?}");
        }
        let russian = "# Калибровка\n20 1\n";
        assert_eq!(decode(&utf16(russian, u16::to_le_bytes)).as_deref(), Some(russian));
    }

    #[test]
    fn binary_data_is_not_text() {
        assert_eq!(decode(b"RIFF\x24\0\0\0WAVEfmt "), None);
    }
}
