//! Input that is legal but that nobody had in mind: it plays or it is refused, and nothing panics.

use std::panic::{AssertUnwindSafe, catch_unwind};

use periphon_auralizer_recipe as auralizer;
use periphon_auralizer_recipe::{Auralizer, Hall, Track};
use periphon_convolver_recipe as convolver;
use periphon_convolver_recipe::{Convolver, Routing, Shape};
use periphon_crosstalk_recipe::{Brir, Crosstalk, Take};
use periphon_decoder_recipe as decoder;
use periphon_decoder_recipe::{Decoder, Layout};
use periphon_dsp::Signal;
use periphon_encoder_recipe::{Encoder, Mode};
use periphon_formats::embedded::EmbeddedHrirSet;
use periphon_measurement::{acoustics, calibration, deconvolution, probe};
use periphon_recipe::{Controls, Recipe, render};
use periphon_responses::ImpulseResponse;
use periphon_rooms::compensation::ListeningRoom;
use periphon_spatial::{
    Convention, Direction, SpeakerLayout, guess, harmonics, hrtf::HrirSet, sphere,
};
use periphon_wfir_recipe as wfir;
use periphon_wfir_recipe::{Lambda, Role, Timing, Wfir};

const LOW_RATE: f64 = 8_000.0;
const HIGH_RATE: f64 = 384_000.0;

/// Runs every case, and names all that fail.
fn each<T>(cases: impl IntoIterator<Item = (String, T)>, check: impl Fn(&T)) {
    let fails = |(_, case): &(String, T)| catch_unwind(AssertUnwindSafe(|| check(case))).is_err();
    let failed: Vec<String> = cases.into_iter().filter(fails).map(|(name, _)| name).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

/// The peak with which `settings` answer a click from the front, unless they are refused.
#[track_caller]
fn peak<R: Recipe>(settings: &R, rate: f64) -> Option<f64> {
    let click = harmonics::evaluate(Direction::FRONT, 1).into_iter().map(|gain| vec![gain]);
    let click = Signal::new(rate, click.collect());
    let output = render::signal(settings, &Controls::of::<R>(), &click).ok()?;
    assert!(output.iter().flatten().all(|sample| sample.is_finite()));
    Some(output.peak())
}

#[track_caller]
fn assert_plays<R: Recipe>(settings: &R, rate: f64) {
    let peak = peak(settings, rate).expect("it is refused");
    assert!((1e-3..1e2).contains(&peak), "{} peaks at {peak}", R::IDENTITY.name);
}

/// Responses of four channels, of which the later ones are weaker and later.
fn responses(rate: f64) -> Vec<(String, Signal)> {
    let (mut random, long) = (fastrand::Rng::with_seed(1), (0.05 * rate) as usize);
    let noise: Vec<f64> = (0..long).map(|_| random.f64() - 0.5).collect();
    let decay = |gain: f64| -> Vec<f64> {
        noise.iter().zip(0..).map(|(x, n)| gain * x * 0.98f64.powi(n)).collect()
    };
    let shapes: [(&str, Vec<f64>); 11] = [
        ("nothing", Vec::new()),
        ("silence", vec![0.0; long]),
        ("one sample", vec![1.0]),
        ("two samples", vec![1.0, -1.0]),
        ("a last sample", [vec![0.0; long], vec![1.0]].concat()),
        ("an offset", vec![0.5; long]),
        ("half the rate", [0.5, -0.5].repeat(long / 2)),
        ("noise", noise.clone()),
        ("a swell", decay(1.0).into_iter().rev().collect()),
        ("a faint decay", decay(1e-25)),
        ("a huge decay", decay(1e6)),
    ];
    let mut all = Vec::new();
    for (name, samples) in shapes {
        for lag in [0, 1] {
            let channel = |index: usize| {
                let late = std::iter::repeat_n(&0.0, lag * index).chain(&samples);
                late.map(|sample| sample / (index + 1) as f64).collect()
            };
            let signal = Signal::new(rate, (0..4).map(channel).collect());
            all.push((format!("{name}, {lag} apart, at {rate} Hz"), signal));
        }
    }
    all
}

fn in_hall(signal: &Signal) -> Auralizer {
    let response = ImpulseResponse::new("hall", signal, Some(Convention::AMBIX));
    Auralizer { hall: Hall::Measured(vec![response]), ..Auralizer::default() }
}

fn click(rate: f64) -> Signal {
    let wave = harmonics::evaluate(Direction::from_degrees(10.0, 5.0), 1);
    Signal::new(rate, wave.into_iter().map(|gain| vec![0.0, gain, 0.0]).collect())
}

const METHODS: [auralizer::Method; 3] = {
    use auralizer::Method::*;
    [Ambisonic, Microphones, Reflections]
};

#[test]
fn every_recipe_plays_at_8_and_at_384_khz() {
    each([LOW_RATE, HIGH_RATE].map(|rate| (rate.to_string(), rate)), |&rate| {
        assert_plays(&Convolver::default(), rate);
        assert_plays(&Crosstalk::default(), rate);
        assert_plays(
            &Crosstalk { warping: Some(Default::default()), ..Crosstalk::default() },
            rate,
        );
        assert_plays(&Decoder::default(), rate);
        assert_plays(&Encoder { mode: Mode::AFormat, ..Encoder::default() }, rate);
        assert_plays(&Wfir::example(), rate);
        assert_plays(&in_hall(&click(48_000.0)), rate);
        for method in [decoder::Method::Gamma, decoder::Method::Vbap] {
            let mut settings =
                Decoder { method: Some(method), near_field: true, ..Decoder::default() };
            (settings.headphones, settings.alignment.crossover) = (false, Some(80.0));
            settings.curves = Some(settings.effective_curves());
            assert_plays(&settings, rate);
        }
    });
}

#[test]
fn any_response_is_analysed_or_refused() {
    each([LOW_RATE, 48_000.0, HIGH_RATE].into_iter().flat_map(responses), |signal| {
        for channels in [acoustics::Channels::Ambix, acoustics::Channels::Ears] {
            let options =
                acoustics::Options { channels, reference: Some(signal), ..Default::default() };
            for band in acoustics::analyse(signal, &options).iter().flat_map(|found| &found.bands) {
                assert!(band.energy.is_finite() && !band.curve.levels.iter().any(|db| db.is_nan()));
            }
        }
        let convention = guess::convention("hall", signal, None).convention;
        assert!(convention.is_none_or(|known| known.channels(4).is_ok()));
        if let Ok(room) = ListeningRoom::from_response(signal) {
            assert!(room.direct_db.is_finite());
        }
        let mut faded = signal.clone();
        deconvolution::fade_noise(&mut faded);
        let converted = probe::tetrahedral(signal, Default::default()).unwrap_or(faded);
        assert!(converted.iter().flatten().all(|sample| sample.is_finite()));
    });
}

#[test]
fn any_response_calibrates_a_layout_or_is_refused() {
    each(responses(LOW_RATE), |signal| {
        let mut other = click(LOW_RATE);
        other.resize(400);
        let other = other.scaled(signal.peak());
        if let Ok(made) = calibration::calibrate(&[signal.clone(), other], &Default::default()) {
            assert!(made.filters.iter().flatten().all(|tap| tap.is_finite()));
        }
    });
}

#[test]
fn any_take_of_any_sweep_is_deconvolved_or_refused() {
    let all = responses(LOW_RATE);
    each(all.clone(), |sweep| {
        for (_, take) in &all {
            for found in
                deconvolution::from_file(sweep, take, &Default::default()).unwrap_or_default()
            {
                assert!(found.response.iter().flatten().all(|sample| sample.is_finite()));
            }
        }
    });
}

#[test]
fn any_response_is_played_or_refused() {
    each(responses(LOW_RATE).into_iter().filter(|(_, signal)| signal.frames() > 0), |signal| {
        let rate = 11_025.0;
        let response = ImpulseResponse::new("hall", signal, Some(Convention::AMBIX));
        let source = convolver::Source::Responses(vec![response]);
        let shape = Shape { normalise: true, silence_direct: true, ..Shape::default() };
        for routing in [Routing::Pair, Routing::Glide, Routing::Packed(2), Routing::Diagonal] {
            peak(
                &Convolver { source: source.clone(), routing, shape, ..Convolver::default() },
                rate,
            );
        }
        for method in METHODS {
            let mut settings =
                Auralizer { method, track: Track::Surround, compensate: true, ..in_hall(signal) };
            (settings.playback.headphones, settings.ambiophonics.on) =
                (false, method == METHODS[1]);
            peak(&settings, rate);
        }
        let ears = signal.clone().with_channels(2);
        if let Ok(take) = Take::new("ears", &ears) {
            let mut settings = Crosstalk {
                front_room: Some(Brir::Symmetric(take.clone())),
                ..Crosstalk::default()
            };
            settings.front.options.taps = 256;
            settings.front.pair.measure(Brir::Symmetric(take));
            peak(&settings, rate);
        }
        for (role, signal) in
            [(Role::Response, signal), (Role::Loudspeaker, &ears), (Role::Taps, &ears)]
        {
            let (source, timing) = (Some(wfir::Source::new("filter", signal)), Timing::BestDelay);
            let settings =
                Wfir { source, role, timing, lambda: Lambda::Bark, taps: 16, ..Wfir::default() };
            peak(&settings, LOW_RATE);
        }
    });
}

#[test]
fn every_method_plays_on_lopsided_layouts_and_refuses_impossible_ones() {
    let on = |places: &[[f64; 2]]| {
        let places: Vec<_> = places.iter().map(|&[left, up]| ("", left, up)).collect();
        let mut settings = Decoder::default();
        settings.play_on(Layout::SpeakerLayout(SpeakerLayout::new("Layout", &places)));
        (format!("{places:?}"), settings)
    };
    let layouts = [
        on(&[[0.0, 90.0], [0.0, -90.0]]),
        on(&[[0.3, 0.0], [-0.3, 0.0]]),
        on(&[[170.0, 0.0], [-170.0, 0.0]]),
        on(&[[0.0, -30.0], [0.0, 0.0], [0.0, 30.0]]),
        on(&[[0.0, 0.0], [0.0, 90.0], [180.0, 0.0], [0.0, -90.0]]),
        on(&[[0.0, 60.0], [90.0, 60.0], [180.0, 60.0], [-90.0, 60.0], [0.0, 90.0]]),
    ];
    each(layouts, |playback| {
        for method in [decoder::Method::Gamma, decoder::Method::Allrad, decoder::Method::Vbap] {
            assert_plays(&Decoder { method: Some(method), ..playback.clone() }, LOW_RATE);
        }
        for method in METHODS {
            let hall = in_hall(&click(LOW_RATE));
            assert_plays(&Auralizer { method, playback: playback.clone(), ..hall }, LOW_RATE);
        }
    });
    each([on(&[]), on(&[[0.0, 0.0]]), on(&[[30.0, 0.0], [390.0, 0.0]])], |settings| {
        assert_eq!(peak(settings, LOW_RATE), None);
    });
}

#[test]
fn sparse_and_brief_heads_play() {
    let kemar = HrirSet::kemar();
    let hrtf = |name: &str, directions: Vec<Direction>, frames: std::ops::Range<usize>| {
        let ears = directions.iter().flat_map(|&from| kemar.towards(from).into_channels());
        let samples = ears.flat_map(|ear| ear[frames.clone()].to_vec()).map(|x| x as f32).collect();
        let hrtf = HrirSet::new(name, kemar.rate(), 1.0, directions, samples).unwrap();
        (name.into(), EmbeddedHrirSet::new(&hrtf))
    };
    let ring = (0..12).map(|step| Direction::from_degrees(30.0 * f64::from(step), 0.0));
    let heads = [
        hrtf("one direction", vec![Direction::FRONT], 0..384),
        hrtf("a ring", ring.collect(), 0..384),
        hrtf("the upper half", sphere::grid(100)[..50].to_vec(), 0..384),
        hrtf("one tap", sphere::grid(20), 45..46),
    ];
    each(heads, |hrtf| {
        let playback =
            Decoder { hrtf: Some(hrtf.clone()), diffuse_field_eq: true, ..Decoder::default() };
        assert_plays(&playback, 48_000.0);
        assert_plays(&Auralizer { playback, ..in_hall(&click(48_000.0)) }, 48_000.0);
        let mut settings = Crosstalk::default();
        settings.front.use_hrtf(hrtf.clone());
        peak(&settings, 48_000.0);
    });
}
