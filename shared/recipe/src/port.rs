//! What a plugin's channels carry.

use periphon_spatial::{Component, Convention, harmonics};

/// The channels in use on one side of a plugin.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Port {
    /// What they carry together, such as "Stereo" or "ambiX, order 3".
    pub format: String,
    /// A short name for each.
    pub channels: Vec<String>,
    /// How to read them, if they are B-format.
    pub convention: Option<Convention>,
}

impl Port {
    /// Channels with names of their own.
    pub fn named<S: ToString>(format: &str, names: impl IntoIterator<Item = S>) -> Self {
        let channels = names.into_iter().map(|name| name.to_string()).collect();
        Self { format: format.into(), channels, convention: None }
    }

    /// Left and right.
    pub fn stereo() -> Self {
        Self::named("Stereo", ["L", "R"])
    }

    /// The left and the right ear.
    pub fn binaural() -> Self {
        Self::named("Binaural", ["L", "R"])
    }

    /// Channels known by number alone.
    pub fn plain(channels: usize) -> Self {
        let format = if channels == 1 { "Mono".into() } else { format!("{channels} channels") };
        Self::named(&format, 1..=channels)
    }

    /// A whole B-format scene.
    pub fn scene(convention: Convention, order: usize) -> Self {
        let names = (0..harmonics::channels(order)).map(|index| convention.channel_name(index));
        let port = Self::named(&format!("{convention}, order {order}"), names);
        Self { convention: Some(convention), ..port }
    }

    /// What each channel of a port made by [`scene`](Self::scene) holds.
    pub fn components(&self) -> Vec<Component> {
        let convention = self.convention.unwrap_or(Convention::AMBIX);
        (0..self.width()).filter_map(|index| convention.component(index)).collect()
    }

    /// The number of channels.
    pub fn width(&self) -> usize {
        self.channels.len()
    }
}
