//! Arrangements of microphones: the classic ones, and one for each loudspeaker of a speaker layout.

use std::path::Path;

use periphon_formats::speaker_layout::{self, Axes};
use periphon_recipe::{Controls, Preset, Result, refuse};
use periphon_spatial::{Direction, SpeakerLayout, pattern::Beams, speaker_layouts};

use super::{Capsule, MAX_MICROPHONES, Microphone, Output, check_count};

const CARDIOID: f64 = 1.0;
const FIGURE_OF_EIGHT: f64 = 2.0;

/// From 1 to [`MAX_MICROPHONES`] first-order microphones, with their outputs.
#[derive(Debug, Clone, PartialEq)]
pub struct Array(Vec<Member>);

#[derive(Debug, Clone, PartialEq)]
struct Member {
    output: Output,
    direction: Direction,
    directivity: f64,
}

impl Array {
    /// Two cardioids at ±45°.
    pub fn xy() -> Self {
        Self::level(&[("L", 45.0, CARDIOID), ("R", -45.0, CARDIOID)])
    }

    /// Two figures-of-eight at ±45°.
    pub fn blumlein() -> Self {
        Self::level(&[("L", 45.0, FIGURE_OF_EIGHT), ("R", -45.0, FIGURE_OF_EIGHT)])
    }

    /// A cardioid to the front and a figure-of-eight to the left, not yet matrixed.
    pub fn mid_side() -> Self {
        Self::level(&[("M", 0.0, CARDIOID), ("S", 90.0, FIGURE_OF_EIGHT)])
    }

    /// One microphone for each loudspeaker of ITU-R BS.775, on five channels.
    pub fn surround() -> Self {
        let places = [("L", 30.0), ("R", -30.0), ("C", 0.0), ("Ls", 110.0), ("Rs", -110.0)];
        Self::level(&places.map(|(name, azimuth)| (name, azimuth, Beams::FOR_LOUDSPEAKERS)))
    }

    /// `count` cardioids to the front, known by their numbers.
    pub fn cardioids(count: usize) -> Result<Self> {
        check_count(count)?;
        let member = |channel| Member {
            output: Output::numbered(channel),
            direction: Direction::FRONT,
            directivity: CARDIOID,
        };
        Ok(Self((0..count).map(member).collect()))
    }

    /// One microphone for each loudspeaker of a layout file.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let file = speaker_layout::read(path)?;
        if file.assumption.and_then(|it| it.table).is_some_and(|it| it.axes != Axes::AzimuthLeft) {
            refuse!(
                "{name} does not name its axes; confirm them in the Decoder, and export the layout from there."
            );
        }
        Self::of_layout(&SpeakerLayout { name, ..file.layout })
    }

    /// One microphone for each loudspeaker, on that loudspeaker's channel.
    pub fn of_layout(layout: &SpeakerLayout) -> Result<Self> {
        let count = layout.loudspeakers.len();
        if !(1..=MAX_MICROPHONES).contains(&count) {
            refuse!(
                "{} has {count} loudspeakers, but there are only {MAX_MICROPHONES} microphones; \
                 use the Decoder for it.",
                layout.name
            );
        }
        let members = layout.loudspeakers.iter().map(|loudspeaker| Member {
            output: match loudspeaker.name.trim() {
                "" => Output::numbered(loudspeaker.channel),
                name => Output { name: name.into(), channel: loudspeaker.channel },
            },
            direction: loudspeaker.direction,
            directivity: Beams::FOR_LOUDSPEAKERS,
        });
        Ok(Self(members.collect()))
    }

    /// The built-in layouts that are small enough for [`of_layout`](Self::of_layout).
    pub fn built_in_layouts() -> Vec<SpeakerLayout> {
        let all = speaker_layouts::NAMES.iter().filter_map(|name| speaker_layouts::named(name));
        all.filter(|layout| layout.loudspeakers.len() <= MAX_MICROPHONES).collect()
    }

    /// Microphones on the horizon, each given by its name, azimuth and directivity.
    fn level(microphones: &[(&str, f64, f64)]) -> Self {
        let member =
            |(channel, &(name, azimuth, directivity)): (usize, &(&str, f64, f64))| Member {
                output: Output { name: name.into(), channel },
                direction: Direction::from_degrees(azimuth, 0.0),
                directivity,
            };
        Self(microphones.iter().enumerate().map(member).collect())
    }

    /// The settings' share of the array.
    pub fn outputs(&self) -> Vec<Output> {
        self.0.iter().map(|member| member.output.clone()).collect()
    }

    /// Sets the parameters of its microphones.
    pub fn set_parameters(&self, controls: &mut Controls) {
        for (index, member) in self.0.iter().enumerate() {
            let capsule = Capsule::numbered(index);
            capsule.parameters().into_iter().for_each(|each| controls.set(each, each.default));
            controls.set(capsule.azimuth, member.direction.azimuth());
            controls.set(capsule.elevation, member.direction.elevation());
            controls.set(capsule.directivity, member.directivity);
        }
    }

    /// Puts the array in place of the present microphones.
    pub fn apply(&self, settings: &mut Microphone, controls: &mut Controls) {
        settings.outputs = self.outputs();
        self.set_parameters(controls);
    }
}

fn apply_layout(name: &str, settings: &mut Microphone, controls: &mut Controls) {
    if let Some(Ok(array)) = speaker_layouts::named(name).as_ref().map(Array::of_layout) {
        array.apply(settings, controls);
    }
}

pub(super) fn presets() -> Vec<Preset<Microphone>> {
    vec![
        Preset { name: "XY", apply: |settings, controls| Array::xy().apply(settings, controls) },
        Preset {
            name: "Blumlein",
            apply: |settings, controls| Array::blumlein().apply(settings, controls),
        },
        Preset {
            name: "M/S",
            apply: |settings, controls| Array::mid_side().apply(settings, controls),
        },
        Preset {
            name: "5.0",
            apply: |settings, controls| Array::surround().apply(settings, controls),
        },
        Preset {
            name: "Quad",
            apply: |settings, controls| apply_layout("quad", settings, controls),
        },
        Preset {
            name: "Cube",
            apply: |settings, controls| apply_layout("cube", settings, controls),
        },
        Preset {
            name: "Spot, as narrow as the input allows",
            apply: |settings, controls| {
                Array::level(&[("1", 0.0, Beams::MAX_RE)]).apply(settings, controls);
                controls.set(Capsule::numbered(0).beam_order, settings.order as f64);
            },
        },
    ]
}
