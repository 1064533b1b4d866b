//! The vector kernels on samples: mixing and input checks.

use bytemuck::cast_slice;
use pulp::{Arch, Simd};

use crate::simd::dispatch;

/// Samples and taps below −300 dB count as zero, so that no product of two is denormal.
pub(crate) const FLOOR: f32 = 1e-15;

/// Samples above +400 dB count as zero, as infinities do, since their spectra could overflow.
const CEILING: f32 = 1e20;

/// Asks for as many bytes as `place` has, `distance` bytes further on, to be brought near the core.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
#[inline(always)]
pub(crate) fn prefetch<T: ?Sized>(place: &T, distance: usize) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(place)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        let line = std::ptr::from_ref(place).cast::<i8>().wrapping_add(distance + offset);
        // SAFETY: every x86-64 has the instruction, and it is a hint that is valid at any address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(line) };
    }
}

/// Adds `gain` times `samples` to `mix`.
pub(crate) fn mix_in(arch: Arch, gain: f32, samples: &[f32], mix: &mut [f32]) {
    dispatch!(arch, |simd| mix_in_on(simd, gain, samples, mix));
}

#[inline(always)]
fn mix_in_on<S: Simd>(simd: S, gain: f32, samples: &[f32], mix: &mut [f32]) {
    let (mix, mix_rest) = S::as_mut_simd_f32s(&mut mix[..samples.len()]);
    let (samples, rest) = S::as_simd_f32s(samples);
    let gains = simd.splat_f32s(gain);
    for (mix, &samples) in mix.iter_mut().zip(samples) {
        *mix = simd.mul_add_e_f32s(gains, samples, *mix);
    }
    for (mix, sample) in mix_rest.iter_mut().zip(rest) {
        *mix += gain * sample;
    }
}

#[inline(always)]
fn is_sound(sample: f32) -> bool {
    (sample.abs() >= FLOOR) & (sample.abs() <= CEILING)
}

/// Whether any sample counts as other than zero.
pub(crate) fn has_sound(arch: Arch, samples: &[f32]) -> bool {
    dispatch!(arch, |_simd| {
        let mut any = false;
        for &sample in samples {
            any |= is_sound(sample);
        }
        any
    })
}

/// Copies `samples`, with true zeros for those that count as zero, and tells whether any is left.
pub(crate) fn copy_sound(arch: Arch, samples: &[f32], copy: &mut [f32]) -> bool {
    dispatch!(arch, |simd| copy_sound_on(simd, samples, copy))
}

#[inline(always)]
fn copy_sound_on<S: Simd>(simd: S, samples: &[f32], copy: &mut [f32]) -> bool {
    let (copy, copy_rest) = S::as_mut_simd_f32s(&mut copy[..samples.len()]);
    let (samples, rest) = S::as_simd_f32s(samples);
    let (floor, ceiling) = (simd.splat_f32s(FLOOR), simd.splat_f32s(CEILING));
    let zero = simd.splat_f32s(0.0);
    let mut bits = zero;
    for (copy, &samples) in copy.iter_mut().zip(samples) {
        let size = simd.abs_f32s(samples);
        let loud_enough = simd.less_than_or_equal_f32s(floor, size);
        let sound = simd.and_m32s(loud_enough, simd.less_than_or_equal_f32s(size, ceiling));
        *copy = simd.select_f32s(sound, samples, zero);
        bits = simd.or_f32s(bits, *copy);
    }
    let mut any = cast_slice::<_, u32>(&[bits]).iter().fold(0, |all, bits| all | bits) != 0;
    for (copy, &sample) in copy_rest.iter_mut().zip(rest) {
        *copy = if is_sound(sample) { sample } else { 0.0 };
        any |= is_sound(sample);
    }
    any
}
