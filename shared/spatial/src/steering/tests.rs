use std::f64::consts::TAU;

use nalgebra::Vector3;
use periphon_dsp::{Signal, bands as octaves, level, noise};

use super::*;
use crate::{Direction, Loudspeaker, binaural, harmonics, hrtf::HrirSet, speaker_layouts, sphere};

const RATE: f64 = 48_000.0;
const MAX_RE: f64 = 1.732;
const PLAIN: Options = Options { constant_beta: false, directional: false };
const REFINED: Options = Options { constant_beta: true, directional: true };

fn thirteen() -> SpeakerLayout {
    speaker_layouts::named("incidence-13").unwrap()
}

fn ring(azimuths: &[f64]) -> SpeakerLayout {
    let loudspeaker = |(channel, &azimuth): (usize, &f64)| Loudspeaker {
        name: channel.to_string(),
        direction: Direction::from_degrees(azimuth, 0.0),
        distance: 2.0,
        gain: 1.0,
        channel,
    };
    let loudspeakers = azimuths.iter().enumerate().map(loudspeaker).collect();
    SpeakerLayout { name: "Ring".into(), loudspeakers, imaginary: Vec::new(), subwoofer: None }
}

fn steering(layout: &SpeakerLayout, order: usize, options: Options) -> Steering {
    Steering::new(RATE, layout, &Linear::allrad(layout, order), options, &|_| MAX_RE)
}

fn white(seed: u64, frames: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| random.f64() - 0.5).collect()
}

fn add_wave(scene: &mut Block, from: Direction, sound: &[f64]) {
    let gains = harmonics::evaluate(from, harmonics::order_of(scene.channels() - 1));
    for (channel, gain) in scene.iter_mut().zip(gains) {
        channel.iter_mut().zip(sound).for_each(|(sum, sample)| *sum += (gain * sample) as f32);
    }
}

fn wave(from: Direction, sound: &[f64]) -> Block {
    let mut scene = Block::new(4, sound.len());
    add_wave(&mut scene, from, sound);
    scene
}

fn diffuse(frames: usize) -> Block {
    diffuse_at(1, frames)
}

fn diffuse_at(order: usize, frames: usize) -> Block {
    diffuse_of(order, &noise::pink(RATE, harmonics::channels(order) * frames))
}

/// Uncorrelated stretches of `sound`, with 1 / (2n + 1) of W's energy in each of order n.
fn diffuse_of(order: usize, sound: &[f64]) -> Block {
    let frames = sound.len() / harmonics::channels(order);
    let mut scene = Block::new(harmonics::channels(order), frames);
    for (acn, (channel, sound)) in scene.iter_mut().zip(sound.chunks(frames)).enumerate() {
        let gain = ((2 * harmonics::order_of(acn) + 1) as f64).sqrt().recip();
        channel.iter_mut().zip(sound).for_each(|(to, sample)| *to = (gain * sample) as f32);
    }
    scene
}

/// A diffuse field with next to no bass, so that its feeds add as powers at the ears.
fn white_diffuse(frames: usize) -> Block {
    diffuse_of(1, &white(1, 4 * frames))
}

/// A stretch of `scene`, which is silent after its end.
fn excerpt(scene: &Block, start: usize, frames: usize) -> Block {
    let mut part = Block::new(scene.channels(), frames);
    for (to, from) in part.iter_mut().zip(scene.iter()) {
        to.iter_mut().zip(from.iter().skip(start)).for_each(|(to, from)| *to = *from);
    }
    part
}

fn process(steering: &mut Steering, scene: &Block) -> Block {
    let mut feeds = Block::new(steering.hops.output.channels(), scene.frames());
    steering.process(scene, &mut feeds);
    feeds
}

/// The feeds from a fresh start, until well after the sound.
fn play(steering: &mut Steering, scene: &Block) -> Block {
    steering.reset();
    process(steering, &excerpt(scene, 0, scene.frames() + 3 * steering.latency()))
}

fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The energy of all feeds against the scene's energy density, in dB.
fn gain_db(feeds: &Block, scene: &Block) -> f64 {
    let density = scene.iter().take(4).map(energy).sum::<f64>() / 2.0;
    level::energy_to_db(feeds.iter().map(energy).sum::<f64>() / density)
}

/// The level at the ears of an equalised HRTF against the scene's W, in each octave from 63 Hz.
fn heard_db(rate: f64, layout: &SpeakerLayout, feeds: &Block, scene: &Block) -> Vec<f64> {
    let signal = |block: &Block| {
        Signal::new(rate, block.iter().map(|it| it.iter().map(|&x| x.into()).collect()).collect())
    };
    let directions: Vec<_> = layout.directions().collect();
    let ears =
        binaural::sources(&HrirSet::kemar().equalised(), &directions, rate).apply(&signal(feeds));
    let [left, right, given] = [ears.channel(0), ears.channel(1), signal(scene).channel(0)]
        .map(|sound| octaves::band_energies(sound, rate, &octaves::octaves(63.0, 4000.0)));
    (0..given.len())
        .map(|at| level::energy_to_db((left[at] + right[at]) / 2.0 / given[at]))
        .collect()
}

fn energy_vector(layout: &SpeakerLayout, feeds: &Block) -> Vector3<f64> {
    let parts = layout.loudspeakers.iter().zip(feeds.iter());
    let sum: Vector3<f64> =
        parts.map(|(each, feed)| Vector3::from(each.direction.vector()) * energy(feed)).sum();
    sum / feeds.iter().map(energy).sum::<f64>()
}

fn miss_degrees(vector: Vector3<f64>, from: Direction) -> f64 {
    vector.angle(&Vector3::from(from.vector())).to_degrees()
}

fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
}

#[test]
fn plane_waves_are_sharp_true_and_at_unit_energy_on_thirteen_loudspeakers() {
    let layout = thirteen();
    let tone = |hz: f64| (0..2048).map(|n| (TAU * hz * f64::from(n) / RATE).sin()).collect();
    let sounds = [white(1, 2048), tone(60.0), tone(3000.0), vec![1.0]];
    for options in [PLAIN, REFINED] {
        let mut steering = steering(&layout, 1, options);
        let mut measured = Vec::new();
        for from in sphere::grid(150) {
            for sound in &sounds {
                let scene = wave(from, sound);
                let feeds = play(&mut steering, &scene);
                let vector = energy_vector(&layout, &feeds);
                measured.push([vector.norm(), miss_degrees(vector, from), gain_db(&feeds, &scene)]);
            }
        }
        let [length, miss, gain] =
            [0, 1, 2].map(|index| extent(measured.iter().map(|each| each[index])));
        println!("{options:?}: rE {length:.3?}, miss {miss:.2?}°, gain {gain:.3?} dB");
        assert!(length[0] >= 0.68 && miss[1] < 10.0 && gain[0] > -1.0 && gain[1] < 1.0);
        assert!(!options.constant_beta || length[1] - length[0] < 0.02);
    }
}

#[test]
fn a_diffuse_field_keeps_its_level_and_is_even_over_the_loudspeakers() {
    let scene = white_diffuse(1 << 17);
    for options in [PLAIN, REFINED] {
        let feeds = play(&mut steering(&thirteen(), 1, options), &scene);
        let [least, most] = extent(feeds.iter().map(|feed| level::energy_to_db(energy(feed))));
        let gain = gain_db(&feeds, &scene);
        println!("{options:?}: spread {:.2} dB, gain {gain:.2} dB", most - least);
        assert!(most - least < 1.0 && gain.abs() < 0.5);
    }
}

#[test]
fn a_diffuse_field_has_its_own_level_at_the_ears_in_every_octave() {
    let mut worst: f64 = 0.0;
    for name in ["incidence-13", "octagon", "7.1.4", "5.1", "cube", "quad"] {
        for (order, options) in [(1, PLAIN), (1, REFINED), (3, PLAIN)] {
            let (layout, scene) =
                (speaker_layouts::named(name).unwrap(), diffuse_at(order, 1 << 17));
            let feeds = play(&mut steering(&layout, order, options), &scene);
            let heard = heard_db(RATE, &layout, &feeds, &scene);
            println!("{name}, order {order}: {heard:.1?}");
            // At higher orders the linear decoder plays diffuse sound, with a treble of its own.
            let octaves = if order == 1 { heard.len() } else { 5 };
            worst = worst.max(level::peak(&heard[..octaves]));
        }
    }
    assert!(worst < 2.0, "{worst} dB");
}

#[test]
fn strength_0_is_the_linear_decoder_delayed() {
    let layout = thirteen();
    let mut scene = Block::new(9, 3000);
    add_wave(&mut scene, Direction::LEFT, &white(1, 3000));
    add_wave(&mut scene, Direction::from_degrees(20.0, 30.0), &white(2, 3000));
    let mut steering = steering(&layout, 2, PLAIN);
    steering.set_strength(0.0);
    let linear = Linear::allrad(&layout, 2);
    let (matrix, channels) = (linear.weighted(MAX_RE), harmonics::channels(linear.order()));
    for (row, feed) in play(&mut steering, &scene).iter().enumerate() {
        for (frame, &sample) in feed[steering.latency()..][..3000].iter().enumerate() {
            let term = |acn| matrix.gain(row, acn) * f64::from(scene.channel(acn)[frame]);
            assert!((f64::from(sample) - (0..channels).map(term).sum::<f64>()).abs() < 1e-6);
        }
    }
}

#[test]
fn the_level_holds_at_every_strength() {
    let mut steering = steering(&thirteen(), 1, PLAIN);
    for scene in [wave(Direction::LEFT, &white(1, 9600)), white_diffuse(1 << 15)] {
        for strength in [0.25, 0.5, 0.75] {
            steering.set_strength(strength);
            let gain = gain_db(&play(&mut steering, &scene), &scene);
            assert!(gain.abs() < 0.5, "{gain} dB at {strength}");
        }
    }
}

#[test]
fn directional_treatment_keeps_opposed_sources_on_their_axis() {
    let layout = ring(&[90.0, -90.0, 30.0, -30.0, 150.0, -150.0]);
    let mut scene = wave(Direction::LEFT, &white(1, 24_000));
    add_wave(&mut scene, Direction::from_degrees(-90.0, 0.0), &white(2, 24_000));
    let [even, polarised] = [PLAIN, Options { directional: true, ..PLAIN }].map(|options| {
        let feeds = play(&mut steering(&layout, 1, options), &scene);
        feeds.iter().take(2).map(energy).sum::<f64>() / feeds.iter().map(energy).sum::<f64>()
    });
    assert!((even - 1.0 / 3.0).abs() < 0.08 && polarised > 0.9, "{even} {polarised}");
}

#[test]
fn higher_orders_keep_two_sources_as_far_apart_as_the_linear_decoder_does() {
    let layout = ring(&[45.0, -45.0, 0.0, 90.0, -90.0, 135.0, -135.0, 180.0]);
    let mut scene = Block::new(16, 24_000);
    add_wave(&mut scene, layout.loudspeakers[0].direction, &white(1, 24_000));
    add_wave(&mut scene, layout.loudspeakers[1].direction, &white(2, 24_000));
    let mut steering = steering(&layout, 3, PLAIN);
    let [linear, steered] = [0.0, 1.0].map(|strength| {
        steering.set_strength(strength);
        let feeds = play(&mut steering, &scene);
        feeds.iter().take(2).map(energy).sum::<f64>() / feeds.iter().map(energy).sum::<f64>()
    });
    assert!(steered > 0.98 * linear, "{steered} {linear}");
}

#[test]
fn a_click_without_a_direction_is_not_smeared() {
    let mut steering = steering(&thirteen(), 1, PLAIN);
    for time in (1000..1512).step_by(64) {
        let mut scene = Block::new(4, 2000);
        scene.channel_mut(0)[time] = 1.0;
        let feeds = play(&mut steering, &scene);
        let within_1_ms = excerpt(&feeds, time + steering.latency() - 48, 96);
        let [prompt, all] = [&within_1_ms, &feeds].map(|feeds| gain_db(feeds, &scene));
        assert!(all - prompt < 0.2 && all.abs() < 0.5, "{prompt} of {all} dB");
    }
}

#[test]
fn sound_from_anywhere_keeps_its_level_on_partial_layouts_at_any_rate() {
    let mut dome = thirteen();
    dome.loudspeakers.retain(|each| each.direction.elevation() >= 0.0);
    let flat =
        [&[30.0, -30.0][..], &[45.0, 0.0, -45.0], &[0.0, 30.0, -30.0, 110.0, -110.0]].map(ring);
    for layout in flat.iter().chain([&dome]) {
        for (rate, options) in [(22_050.0, PLAIN), (44_100.0, REFINED), (192_000.0, PLAIN)] {
            let mut steering =
                Steering::new(rate, layout, &Linear::allrad(layout, 1), options, &|_| 1.0);
            let waves = sphere::grid(8)
                .into_iter()
                .chain([Direction::UP, Direction::from_degrees(45.0, 0.0)])
                .map(|from| wave(from, &white(1, 2000)));
            for scene in waves.chain([white_diffuse(1 << 15)]) {
                let gain = gain_db(&play(&mut steering, &scene), &scene);
                assert!(
                    gain.abs() < 1.0,
                    "{gain} dB on {} at {rate} Hz",
                    layout.loudspeakers.len()
                );
            }
        }
    }
}

#[test]
fn invalid_input_plays_as_finite_sound_and_ends_with_the_tail() {
    let mut steering = steering(&thirteen(), 1, REFINED);
    for faulty in [0.0, 1e-40, 1e-18, 1e9, -3e38, f32::INFINITY, f32::NAN] {
        for (channels, frames) in [(1, 1), (4, 1500), (2, 2048)] {
            let mut scene = Block::new(channels, frames);
            scene.iter_mut().for_each(|channel| channel.fill(faulty));
            let end = frames + steering.tail();
            let feeds = process(&mut steering, &excerpt(&scene, 0, end + 100));
            assert!(
                feeds.iter().all(|feed| energy(feed).is_finite() && energy(&feed[end..]) == 0.0)
            );
        }
    }
}

#[test]
fn neither_the_cut_of_blocks_nor_a_rest_changes_the_output() {
    let scene = diffuse(4096);
    let [mut whole, mut cut] = [(); 2].map(|()| steering(&thirteen(), 1, REFINED));
    let sounding = scene.frames() + whole.tail();
    process(&mut whole, &excerpt(&scene, 0, sounding + 777));
    process(&mut cut, &excerpt(&scene, 0, sounding));
    cut.rest(777);

    let expected = process(&mut whole, &scene);
    let mut start = 0;
    for frames in [0, 1, 48, 735, 512, 2800] {
        let feeds = process(&mut cut, &excerpt(&scene, start, frames));
        assert!(feeds.iter().eq(excerpt(&expected, start, frames).iter()));
        start += frames;
    }
}

#[test]
fn a_wave_in_a_diffuse_field_is_sharper_than_from_the_linear_decoder() {
    let (layout, from) = (thirteen(), Direction::from_degrees(70.0, 20.0));
    let mut scene = diffuse(1 << 15);
    add_wave(&mut scene, from, &noise::pink(RATE, 1 << 15));
    let mut steering = steering(&layout, 1, PLAIN);
    let [linear, steered] = [0.0, 1.0].map(|strength| {
        steering.set_strength(strength);
        energy_vector(&layout, &play(&mut steering, &scene))
    });
    println!("rE {:.3} against {:.3}", steered.norm(), linear.norm());
    assert!(steered.norm() > 1.2 * linear.norm() && miss_degrees(steered, from) < 10.0);
}

#[test]
fn clicks_a_tenth_of_a_second_apart_each_come_from_their_own_direction() {
    let (layout, sources, interval) = (thirteen(), sphere::grid(12), 4800);
    let mut scene = Block::new(4, sources.len() * interval);
    for (index, &from) in sources.iter().enumerate() {
        add_wave(&mut scene, from, &[vec![0.0; index * interval + 1000], vec![1.0]].concat());
    }
    let mut steering = steering(&layout, 1, PLAIN);
    let feeds = play(&mut steering, &scene);
    for (index, &from) in sources.iter().enumerate() {
        let click = excerpt(&feeds, index * interval + steering.latency(), interval);
        let vector = energy_vector(&layout, &click);
        assert!(vector.norm() >= 0.68 && miss_degrees(vector, from) < 10.0, "{vector}");
    }
}

#[test]
fn steady_tones_from_two_directions_gain_no_other_frequencies() {
    let tone =
        |hz: f64| (0..48_000).map(|n| (TAU * hz * f64::from(n) / RATE).sin()).collect::<Vec<_>>();
    let mut scene = wave(Direction::LEFT, &tone(440.0));
    add_wave(&mut scene, Direction::FRONT, &tone(660.0));
    let feeds = excerpt(&play(&mut steering(&thirteen(), 1, PLAIN), &scene), 24_000, 24_000);
    let (mut tones, mut all) = (0.0, 0.0);
    for feed in feeds.iter() {
        let bins = fft::spectrum(&feed.iter().map(|&x| f64::from(x)).collect::<Vec<_>>(), 24_000);
        tones += bins[220].norm_sqr() + bins[330].norm_sqr();
        all += bins.iter().map(|bin| bin.norm_sqr()).sum::<f64>();
    }
    let spurious = level::energy_to_db(1.0 - tones / all);
    println!("spurious {spurious:.1} dB");
    assert!(spurious < -30.0);
}

#[test]
fn random_scenes_on_random_layouts_play_as_finite_sound() {
    let mut random = fastrand::Rng::with_seed(3);
    for trial in 0..40 {
        let mut layout =
            ring(&(0..random.usize(2..12)).map(|n| 31.0 * n as f64).collect::<Vec<_>>());
        let height = if random.bool() { 0.0 } else { 120.0 };
        let mut anywhere =
            || Direction::from_degrees(360.0 * random.f64(), height * (random.f64() - 0.5));
        layout.loudspeakers.iter_mut().for_each(|each| each.direction = anywhere());
        let order = 1 + trial % 3;
        let mut scene = Block::new(harmonics::channels(order), 4000);
        for frames in [700, 2000, 4000] {
            add_wave(&mut scene, anywhere(), &white(frames as u64, frames));
        }
        let feeds = play(&mut steering(&layout, order, [PLAIN, REFINED][trial % 2]), &scene);
        assert!(gain_db(&feeds, &scene).is_finite(), "{layout:?}");
    }
}
