//! Two ears in a room, on a measured head or on a rigid sphere.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::rc::Rc;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::resample::Resampler;
use periphon_dsp::window;
use periphon_spatial::crosstalk::Side;
use periphon_spatial::hrtf::{Ear, HrirSet, sphere::Sphere};
use periphon_spatial::{Direction, sphere};

use super::arrivals::Pickup;

/// The directions that stand for a diffuse field.
const DIFFUSE_DIRECTIONS: usize = 240;
/// The seconds of a sphere's response before the wave would reach its centre: a quarter of it.
const SPHERE_LEAD: f64 = 0.0015;
/// The metres from which a wave is as good as plane.
const FAR: f64 = 1e3;

pub struct Ears<'a> {
    shape: Shape<'a>,
    rate: f64,
    lead: usize,
    /// For each of a head's directions, or each degree from a sphere's left ear. Few are needed.
    responses: Vec<OnceCell<Rc<[f64]>>>,
}

enum Shape<'a> {
    HrirSet(&'a HrirSet, Box<Resampler>),
    Sphere,
}

impl<'a> Ears<'a> {
    /// A frontal arrival peaks at its time, unless the `first` arrival, in seconds, comes too soon
    /// to leave room for what precedes the peak. Then all are a little late, and nothing is cut.
    pub fn of_head(hrtf: &'a HrirSet, rate: f64, first: f64) -> Self {
        let shape = Shape::HrirSet(hrtf, Box::new(Resampler::new(hrtf.rate(), rate)));
        Self::new(shape, hrtf.directions().len(), rate, first)
    }

    /// As [`Self::of_head`], for a sphere of 180 mm.
    pub fn of_sphere(rate: f64, first: f64) -> Self {
        Self::new(Shape::Sphere, 181, rate, first)
    }

    fn new(shape: Shape<'a>, directions: usize, rate: f64, first: f64) -> Self {
        let mut ears = Self { shape, rate, lead: 0, responses: vec![OnceCell::new(); directions] };
        let front = ears.responses(Direction::FRONT);
        let (left, right) = front.split_at(front.len() / 2);
        let power = |frame: &usize| left[*frame].powi(2) + right[*frame].powi(2);
        let peak = (0..left.len()).max_by(|a, b| power(a).total_cmp(&power(b))).unwrap_or(0);
        ears.lead = peak.min((first * rate).round() as usize);
        ears
    }

    /// Gives the spectra of two unrelated noises the tone and the coherence that the ears have in
    /// a diffuse field, or in one `half` of it, by the Cholesky factor of their covariance.
    pub fn diffuse(&self, noises: &mut [Vec<Complex>], half: Option<Side>) {
        let factors: Vec<_> = self.covariance(half).into_iter().map(Covariance::factor).collect();
        let [left, right] = noises else { unreachable!("a noise is made for each ear") };
        let step = (factors.len() - 1) as f64 / (left.len() - 1) as f64;
        for (bin, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let place = bin as f64 * step;
            let below = (place as usize).min(factors.len() - 2);
            let share = place - below as f64;
            let [own, shared, other] = std::array::from_fn(|cell| {
                (1.0 - share) * factors[below][cell] + share * factors[below + 1][cell]
            });
            (*left, *right) = (own * *left, shared * *left + other * *right);
        }
    }

    fn covariance(&self, half: Option<Side>) -> Vec<Covariance> {
        let taps = self.responses(Direction::FRONT).len() / 2;
        let size = fft::fast_size((2 * taps).max((self.rate / 40.0) as usize));
        let side = |from: &Direction| if from.vector()[0] < 0.0 { Side::Rear } else { Side::Front };
        let directions = sphere::grid(DIFFUSE_DIRECTIONS).into_iter();
        let weight = (DIFFUSE_DIRECTIONS as f64).recip();
        let mut sums = vec![Covariance::default(); size / 2 + 1];
        for direction in directions.filter(|from| half.is_none_or(|half| half == side(from))) {
            let both = self.responses(direction);
            let [left, right] = [&both[..taps], &both[taps..]].map(|ear| fft::spectrum(ear, size));
            for ((sum, left), right) in sums.iter_mut().zip(left).zip(right) {
                sum.left += weight * left.norm_sqr();
                sum.right += weight * right.norm_sqr();
                sum.cross += weight * right * left.conj();
            }
        }
        sums
    }

    fn on_sphere(&self, cosine: f64) -> Vec<f64> {
        let lead = (SPHERE_LEAD * self.rate) as usize;
        let size = 4 * lead;
        let bin = |bin| {
            let hz = fft::bin_frequency(bin, size, self.rate);
            // Fading out below half the rate keeps a fractional delay's ringing short.
            let gain = window::rise(10.0 - 20.0 * hz / self.rate);
            let delay = Complex::cis(-TAU * hz * lead as f64 / self.rate);
            gain * delay * Sphere::default().response(hz, FAR, cosine)
        };
        fft::inverse(&(0..=size / 2).map(bin).collect::<Vec<_>>(), size)
    }
}

impl Pickup for Ears<'_> {
    fn channels(&self) -> usize {
        2
    }

    fn lead(&self) -> usize {
        self.lead
    }

    fn responses(&self, direction: Direction) -> Rc<[f64]> {
        let index = match &self.shape {
            Shape::HrirSet(hrtf, _) => hrtf.nearest(direction),
            Shape::Sphere => direction.angle_to(Direction::LEFT).round() as usize,
        };
        let ears = || match &self.shape {
            Shape::HrirSet(hrtf, resampler) => {
                Ear::BOTH.map(|ear| resampler.response(&hrtf.response(index, ear)))
            }
            Shape::Sphere => {
                [1.0, -1.0].map(|side| self.on_sphere(side * (index as f64).to_radians().cos()))
            }
        };
        self.responses[index].get_or_init(|| ears().concat().into()).clone()
    }
}

/// The ears' powers and their cross-spectrum, at one frequency.
#[derive(Clone, Copy, Default)]
struct Covariance {
    left: f64,
    right: f64,
    cross: Complex,
}

impl Covariance {
    /// The lower triangle, row by row.
    fn factor(self) -> [Complex; 3] {
        let own = self.left.sqrt();
        let shared = if own > 0.0 { self.cross / own } else { Complex::ZERO };
        [own.into(), shared, (self.right - shared.norm_sqr()).max(0.0).sqrt().into()]
    }
}
