//! Where products of bytes may be added in 16 bits, which nearly halves AVX2's multiplications.
//!
//! A panel's line gives each column two sums, of two products each. Over several lines, such a sum
//! lies in a range as wide as the greatest input times the magnitudes of its weights. If that fits
//! 16 bits, it is enough to start the sum from a number that shifts its range into theirs. The
//! starts are taken off again at the end.

use super::{GROUP, LANES, Line};
use std::ops::Range;

/// The lines of a long run. A short one has half as many, and always fits.
pub const RUN: usize = 8;

/// Weights fit `i16` if their [`max_partial_sum`] is no more, since 255 × 128 just fits 16 bits.
pub const PARTIAL_SUM_LIMIT: f32 = 128.0;

/// The most that the weights of one sign come to in any short run. `weights` are one output's.
pub fn max_partial_sum(weights: &[f32]) -> f32 {
    let sum = |run: &[f32], half: usize, sign: f32| -> f32 {
        let own = run.iter().enumerate().filter(|(at, _)| at / 2 % 2 == half);
        own.map(|(_, weight)| (sign * weight).max(0.0)).sum()
    };
    let sums =
        |run| [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].map(|(half, sign)| sum(run, half, sign));
    weights
        .chunks(RUN / 2 * GROUP)
        .flat_map(sums)
        .fold(0.0, f32::max)
}

/// The greatest input to weights that do not fit `i16`.
pub const MAX_CODE: u8 = 127;
/// The most that the magnitudes of a run's weights may come to, since 127 × 516 just fits.
const MAX_MAGNITUDE: i16 = 516;

#[derive(Clone, Copy)]
#[repr(align(32))]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Run {
    pub starts: [i16; 2 * LANES],
    pub is_long: bool,
}

/// The runs of each panel of a matrix.
#[derive(Clone)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub struct Runs {
    runs: Vec<Run>,
    /// Each panel's runs, and what undoes their starts.
    panels: Vec<(Range<usize>, [i32; LANES])>,
    /// The rows that every panel's runs cover.
    depth: usize,
}

impl Runs {
    /// For any weights, and inputs up to [`MAX_CODE`]. A last part of a short run is not covered.
    pub fn new(panels: &[i8], depth: usize) -> Self {
        let mut all = Self {
            runs: Vec::with_capacity(panels.len() / size_of::<[Line; RUN - 1]>()),
            panels: Vec::new(),
            depth: depth - depth % (RUN / 2 * GROUP),
        };
        for panel in panels.chunks_exact(depth * LANES) {
            let (first, mut totals) = (all.runs.len(), [0; LANES]);
            let mut lines: &[Line] = &panel.as_chunks().0[..all.depth / GROUP];
            while !lines.is_empty() {
                let fits = |run: &&[Line]| {
                    let magnitudes = add_up(run, i16::abs);
                    magnitudes.into_iter().fold(0, i16::max) <= MAX_MAGNITUDE
                };
                let run = lines.get(..RUN).filter(fits).unwrap_or(&lines[..RUN / 2]);
                let starts = add_up(run, |weight| weight.min(0)).map(start);
                for (total, &[one, other]) in totals.iter_mut().zip(starts.as_chunks().0) {
                    *total -= i32::from(one) + i32::from(other);
                }
                let is_long = run.len() == RUN;
                all.runs.push(Run { starts, is_long });
                lines = &lines[run.len()..];
            }
            all.panels.push((first..all.runs.len(), totals));
        }
        all
    }

    /// For any inputs, and weights that fit `i16`, which need not be read: their sums fit from 0.
    pub fn fitting_i16(depth: usize, width: usize) -> Self {
        let run = Run {
            starts: [0; 2 * LANES],
            is_long: false,
        };
        let count = depth / (RUN / 2 * GROUP);
        Self {
            runs: vec![run; count],
            panels: vec![(0..count, [0; LANES]); width / LANES],
            depth: count * RUN / 2 * GROUP,
        }
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn cover(&self, depth: usize) -> bool {
        self.depth == depth
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn of(&self, panel: usize) -> (&[Run], [i32; LANES]) {
        let (runs, totals) = &self.panels[panel];
        (&self.runs[runs.clone()], *totals)
    }
}

/// What makes a sum with these negative weights just reach the least 16-bit number.
#[inline(always)]
fn start(negative: i16) -> i16 {
    i16::MIN.wrapping_sub(negative.wrapping_mul(MAX_CODE.into()))
}

/// For each of a run's sums, the total of some measure of its weights.
#[inline(always)]
fn add_up(run: &[Line], measure: impl Fn(i16) -> i16) -> [i16; 2 * LANES] {
    let mut sums = [0i16; 2 * LANES];
    for &line in run {
        let pairs: [i16; 2 * LANES] = bytemuck::cast(line);
        for (sum, pair) in sums.iter_mut().zip(pairs) {
            *sum = (sum.wrapping_add(measure(pair << 8 >> 8))).wrapping_add(measure(pair >> 8));
        }
    }
    sums
}
