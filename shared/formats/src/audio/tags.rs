//! What a file says about the meaning of its channels, and how a RIFF INFO list holds that.

/// Starts the word in the comment that names the convention.
const CONVENTION_KEY: &str = "periphon:convention=";
const CONVENTIONS: [&str; 4] = ["ambix", "fuma", "n3d", "plain"];
/// Starts the word in the comment that gives the λ of warped taps.
const LAMBDA_KEY: &str = "periphon:lambda=";

/// That of the largest mcfx. A higher number among the keywords is a year or the like.
const MOST_INPUTS: i32 = 128;

/// What a file says about the meaning of its channels. Most say nothing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tags {
    /// The file has the `.amb` subformat, which is always FuMa.
    pub amb: bool,
    /// "ambix", "fuma", "n3d" or "plain", from our own marker or from a CAF file's layout.
    pub convention: Option<String>,
    /// The file has the form of basic ambiX: a CAF of 4, 9, 16, … channels with no layout.
    pub may_be_ambix: bool,
    /// The number of inputs of a packed matrix, or −1 for a diagonal one.
    pub packed_inputs: Option<i32>,
    /// The samples are the taps of a warped FIR, to be played with this λ.
    pub lambda: Option<f64>,
}

impl Tags {
    /// Takes what it knows from the body of a `LIST` chunk, whose sizes `number` decodes.
    pub(super) fn read_info(&mut self, list: &[u8], number: impl Fn(&[u8]) -> u64) {
        let mut rest = list.strip_prefix(b"INFO").unwrap_or_default();
        while let Some((header, body)) = rest.split_at_checked(8) {
            let size = (number(&header[4..]) as usize).min(body.len());
            let text = String::from_utf8_lossy(&body[..size]);
            let text = text.trim_matches('\0').trim();
            match &header[..4] {
                b"IKEY" => {
                    self.packed_inputs =
                        text.parse().ok().filter(|n| matches!(n, -1 | 1..=MOST_INPUTS))
                }
                b"ICMT" => {
                    let value = |key| text.split_whitespace().find_map(|w| w.strip_prefix(key));
                    self.convention =
                        value(CONVENTION_KEY).filter(|n| CONVENTIONS.contains(n)).map(String::from);
                    let lambda = value(LAMBDA_KEY).and_then(|number| number.parse().ok());
                    self.lambda = lambda.filter(|lambda: &f64| lambda.abs() < 1.0);
                }
                _ => {}
            }
            rest = body.get(size.next_multiple_of(2)..).unwrap_or_default();
        }
    }

    /// The body of a little-endian `LIST` chunk, if there is anything to say.
    pub(super) fn info(&self) -> Option<Vec<u8>> {
        let words = [
            self.convention.as_ref().map(|name| format!("{CONVENTION_KEY}{name}")),
            self.lambda.map(|lambda| format!("{LAMBDA_KEY}{lambda}")),
        ];
        let comment = words.into_iter().flatten().collect::<Vec<_>>().join(" ");
        let entries = [
            (!comment.is_empty()).then(|| (b"ICMT", format!("{comment}\0"))),
            self.packed_inputs.map(|inputs| (b"IKEY", format!("{inputs}\0"))),
        ];
        let mut list = b"INFO".to_vec();
        for (id, text) in entries.into_iter().flatten() {
            super::writer::push_chunk(&mut list, id, text.as_bytes());
        }
        (list.len() > 4).then_some(list)
    }
}
