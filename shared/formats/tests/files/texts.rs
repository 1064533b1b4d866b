//! Every text format, saved in every way that must not matter.

use std::fmt::Debug;
use std::path::Path;

use periphon_formats::{Result, calibration, conf, energy_responses, shelf, speaker_layout, taps};

use crate::speaker_layouts::{AMBDEC, CALIBRATED, DECODER, LAYOUT};
use crate::{Folder, noise};

const CONF: &str = "/convolver/new 2 2 64 64\n/cd D:\\Mes salles\n/impulse/dirac 1 2 0.5 30\n\
    /impulse/read 2 1 -0.25 7 0 0 1 Grand théâtre\\salle é.wav\n";
const OCTAVES: &str = "31.5,63,125,250,500,1000,2000,4000,8000,16000";
const ENERGIES: &str = "1,1,1,0.5,0.25,1,1,1,1,1.5e-3";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Commands,
    Json,
    Table,
}

struct Format {
    name: &'static str,
    kind: Kind,
    text: String,
    read: Read,
}

/// Gives all that a file holds as text. That is in lower case, since labels keep theirs.
type Read = Box<dyn Fn(&Path) -> Result<String>>;

fn format<T: Debug + 'static>(
    name: &'static str,
    kind: Kind,
    text: &str,
    read: fn(&Path) -> Result<T>,
) -> Format {
    let read = Box::new(move |path: &Path| read(path).map(|all| format!("{all:?}").to_lowercase()));
    Format { name, kind, text: text.into(), read }
}

fn formats() -> Vec<Format> {
    use Kind::*;
    let shelf = periphon_dsp::graphic::centres().map(|hz| format!("{hz:.1},1,1.414\n")).concat();
    let arrivals = format!("time,x,y,z,{OCTAVES}\n0.25,0.5,-1,0,{ENERGIES}\n");
    let echogram = format!("time,{OCTAVES}\n0,{ENERGIES}\n0.01,{ENERGIES}\n");
    vec![
        format("AmbDec", Commands, AMBDEC, speaker_layout::read),
        format(".conf", Commands, CONF, conf::read),
        format("IEM layout", Json, LAYOUT, speaker_layout::read),
        format("IEM decoder", Json, DECODER, speaker_layout::read),
        format("calibrated layout", Json, CALIBRATED, speaker_layout::read),
        format("shelf", Table, &format!("Hz,G1,G2\n{shelf}"), shelf::read),
        format("bare shelf", Table, &"1,1.414\n".repeat(31), shelf::read),
        format("microphone", Table, "Hz,dB,Phase\n20.5,-1.5,3\n1000,0,0\n", calibration::read),
        format("bare microphone", Table, "20.5,-1.5\n1000,0\n", calibration::read),
        format("arrivals", Table, &arrivals, energy_responses::read_arrivals),
        format("echogram", Table, &echogram, energy_responses::read_echogram),
        format("taps", Table, "0.5,1\n-0.25,2.5e-3\n0,2\n", |path| taps::read(path, 48_000.0)),
        format("one column of taps", Table, "0.5\n-0.25\n1\n", |path| taps::read(path, 48_000.0)),
    ]
}

/// The ways in which a person or a spreadsheet would write the same thing.
fn retypings(Format { kind, text, .. }: &Format) -> Vec<(&'static str, String)> {
    let each_line = |edit: fn(&str) -> String| text.lines().map(edit).collect::<String>();
    // Base64 tells letters apart by their case.
    let recased = |edit: fn(&str) -> String| {
        let is_audio = |part: &str| part.len() > 100 && !part.contains(char::is_whitespace);
        let part = |part: &str| if is_audio(part) { part.into() } else { edit(part) };
        text.split_inclusive('"').map(part).collect::<String>()
    };
    let mut all = vec![
        ("as it is", text.clone()),
        ("CRLF", text.replace('\n', "\r\n")),
        ("CR", text.replace('\n', "\r")),
        ("blank lines", each_line(|line| format!("\n \t\n{line}\n"))),
        ("padded lines", each_line(|line| format!("  {line} \n"))),
        ("lower case", recased(str::to_lowercase)),
        ("a title", format!("Régie 2\n{text}")),
        ("titles", format!("[Studio]\n// Mesuré le 3 mai, à 20 °C\n2024-05-03\n\n{text}")),
        ("a fence", format!("```\n{text}\n```\n")),
    ];
    let decimal_commas = |text: String| text.replace('.', ",").replace(",wav", ".wav");
    all.extend(match kind {
        Kind::Commands => vec![
            ("upper case", text.to_uppercase()),
            ("decimal commas", decimal_commas(text.clone())),
            ("tabs", text.replace(" 1 ", "\t1\t")),
        ],
        Kind::Json => vec![
            ("upper case keys", upper_case_keys(text)),
            ("comments", each_line(|line| format!("{line} // \"note\", é\n"))),
            ("last commas", text.replace(']', ",]").replace("[,]", "[]")),
            ("a Windows path", text.replacen('{', r#"{"Source": "C:\Salles\é","#, 1)),
        ],
        Kind::Table => vec![
            ("upper case", text.to_uppercase()),
            ("semicolons", format!("sep=;\n{}", text.replace(',', ";"))),
            ("semicolons and decimal commas", decimal_commas(text.replace(',', ";"))),
            ("tabs and decimal commas", decimal_commas(text.replace(',', "\t"))),
            ("spaces after commas", text.replace(',', ", ")),
            (
                "quotes",
                each_line(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))),
            ),
            ("empty rows and columns", each_line(|line| format!("{line},,\n,,,\n"))),
            ("a typeset minus", text.replace(",-", ",−")),
        ],
    });
    all
}

fn upper_case_keys(json: &str) -> String {
    let key = |before: &str| match before.rsplit_once('"') {
        Some((rest, key)) => format!("{rest}\"{}", key.to_uppercase()),
        None => before.into(),
    };
    let (keys, last) = json.rsplit_once("\":").unwrap();
    keys.split("\":").map(key).chain([last.into()]).collect::<Vec<_>>().join("\":")
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut all = vec![
        ("UTF-8", text.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
    ];
    if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(text) {
        all.push(("Windows-1252", bytes.into()));
    }
    all
}

#[test]
fn every_text_format_reads_alike_however_it_is_typed_and_encoded() {
    let folder = Folder::new();
    folder.audio("Grand théâtre/salle é.wav", &noise(1, 8));
    for format in formats() {
        let read = |bytes: &[u8]| (format.read)(&folder.file("fiche n° 1.csv", bytes));
        let expected = read(format.text.as_bytes()).unwrap();
        for (retyping, text) in retypings(&format) {
            for (encoding, bytes) in encodings(&text) {
                let case = format!("{}, {retyping}, {encoding}", format.name);
                let found = read(&bytes).unwrap_or_else(|error| panic!("{case}: {error}"));
                assert!(found == expected, "{case} is misread");
            }
        }
    }
}

#[test]
fn decimal_commas_between_commas_are_refused_by_line() {
    let folder = Folder::new();
    // Without a header they cannot be told from whole numbers.
    let has_header = |format: &Format| {
        format.kind == Kind::Table && format.text.starts_with(char::is_alphabetic)
    };
    for format in formats().into_iter().filter(has_header) {
        let (header, rows) = format.text.split_once('\n').unwrap();
        let path = folder.file("table.csv", format!("{header}\n{}", rows.replace('.', ",")));
        crate::assert_refused((format.read)(&path), &["line 2", "decimal commas"]);
    }
}

#[test]
fn a_conf_finds_its_audio_in_any_code_page_and_with_accents_parted() {
    use encoding_rs::{MACINTOSH, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251};
    for (page, written, on_disk) in [
        (WINDOWS_1251, "Залы\\Большой.wav", "Залы/Большой.wav"),
        (WINDOWS_1250, "Łódź.wav", "Łódź.wav"),
        (MACINTOSH, "Église.wav", "église.wav"),
        // The second byte of the first letter is that of a backslash.
        (SHIFT_JIS, "能楽堂.wav", "能楽堂.wav"),
        (UTF_8, "théâtre.wav", "the\u{301}a\u{302}tre.wav"),
    ] {
        let folder = Folder::new();
        folder.audio(on_disk, &noise(1, 8));
        let line = format!("/cd C:\\IR\n/impulse/read 1 1 1 0 0 0 1 {written}");
        let conf = conf::read(&folder.file("a.conf", page.encode(&line).0)).unwrap();
        assert_eq!(conf.matrix.response(0, 0), noise(1, 8).channel(0), "{written}");
    }
}
