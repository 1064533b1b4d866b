//! What a file's name says about its convention.

use crate::{Convention, Normalisation, Ordering};

/// The log-likelihood ratio of a plain statement: only every other clue together outweighs it.
const STATED: f64 = 8.0;
/// That of a habit of naming.
const HINTED: f64 = 1.5;

/// The words of a name that bear on the convention.
pub struct Name {
    ordering: Option<Ordering>,
    normalisation: Option<Normalisation>,
    /// "Spherical harmonics" is mostly said of ACN, and "SoundField" of WXYZ. "B-format" is said of both.
    likely_ordering: Option<Ordering>,
    ambisonic: bool,
    plain: bool,
    a_format: bool,
    two_pairs: bool,
}

impl Name {
    pub fn read(file_name: &str) -> Self {
        let written = file_name.rsplit(['/', '\\']).next().unwrap_or_default();
        let name = written.to_lowercase();
        let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).collect();
        let joined: String = name.chars().filter(|c| c.is_alphanumeric()).collect();
        let word = |any: &[&str]| words.iter().any(|word| any.contains(word));
        let edge = |part| words.iter().any(|word| word.starts_with(part) || word.ends_with(part));

        let ambix = edge("ambix");
        let fuma = edge("fuma") || joined.contains("fursemalham") || name.ends_with(".amb");
        // Not the end of a word, as in "berlin3d".
        let n3d = written.contains("N3D") || (name.contains("n3d") && word(&["n", "acnn"]));
        // Names such as "fuma_to_ambix" say both, and so neither.
        let ordering = match (ambix || edge("acn") || edge("wyzx"), fuma || edge("wxyz")) {
            (true, false) => Some(Ordering::Acn),
            (false, true) => Some(Ordering::Fuma),
            _ => None,
        };
        let normalisation = if name.contains("sn3d") {
            Some(Normalisation::Sn3d)
        } else if n3d {
            Some(Normalisation::N3d)
        } else if ambix != fuma {
            Some(if ambix { Normalisation::Sn3d } else { Normalisation::Fuma })
        } else {
            None
        };
        let likely_ordering = if word(&["sh", "hoa", "foa", "toa"])
            || normalisation.is_some_and(|levels| levels != Normalisation::Fuma)
        {
            Some(Ordering::Acn)
        } else {
            edge("soundfield").then_some(Ordering::Fuma)
        };
        // Not the end of a word, as in "fuma_format".
        let a_format = words.windows(2).any(|pair| pair == ["a", "format"])
            || edge("aformat") && !fuma
            || word(&["afmt"]);
        let b_format = joined.contains("bformat") || word(&["bfmt"]);
        let a_format = a_format && !b_format && ordering.is_none();
        let ambisonic =
            !a_format && (ordering.or(likely_ordering).is_some() || b_format || edge("ambisonic"));
        let two_pairs =
            !ambisonic && (joined.contains("truestereo") || word(&["binaural", "brir"]));
        let plain = !ambisonic && (a_format || two_pairs || word(&["quad", "surround"]));
        let likely_ordering = likely_ordering.or(name.ends_with(".caf").then_some(Ordering::Acn));
        Self { ordering, normalisation, likely_ordering, ambisonic, plain, a_format, two_pairs }
    }

    /// The log-likelihood of the name under A-format, over that under plain audio.
    pub fn support_a_format(&self) -> f64 {
        if self.a_format { 2.0 * STATED } else { 0.0 }
    }

    /// The same under true stereo.
    pub fn support_two_pairs(&self) -> f64 {
        if self.two_pairs { STATED } else { 0.0 }
    }

    /// The log-likelihood of the name under `convention`, over that under plain audio.
    pub fn support(&self, convention: Convention) -> f64 {
        let against = |contradicted: bool, weight: f64| if contradicted { -weight } else { 0.0 };
        let differs =
            |ordering: Option<Ordering>| ordering.is_some_and(|it| it != convention.ordering);
        let stated = self.ordering.is_some() || self.normalisation.is_some();
        let b_format = match (stated, self.ambisonic) {
            (true, _) => 2.0 * STATED,
            (false, true) => STATED,
            (false, false) => against(self.plain, 2.0 * STATED),
        };
        b_format
            + against(differs(self.ordering), STATED)
            + against(self.normalisation.is_some_and(|it| it != convention.normalisation), STATED)
            + against(self.ordering.is_none() && differs(self.likely_ordering), HINTED)
    }

    /// Whether the name gives the levels of `convention`, and nothing against its order.
    pub fn states(&self, convention: Convention) -> bool {
        self.normalisation == Some(convention.normalisation)
            && self.ordering.or(self.likely_ordering) == Some(convention.ordering)
    }

    /// Whether the name gives another order or other levels than those of `convention`.
    pub fn contradicts(&self, convention: Convention) -> bool {
        self.ordering.is_some_and(|it| it != convention.ordering)
            || self.normalisation.is_some_and(|it| it != convention.normalisation)
    }

    pub fn says_plain(&self) -> bool {
        self.plain
    }
}
