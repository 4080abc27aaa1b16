//! Matrix products, and the choice of vector instructions at run time. All of the guide's unsafe
//! code is in this folder.
//!
//! The right-hand matrix of a product is stored in panels of [`LANES`] columns. A panel is a run of
//! 64-byte lines, and a line gives each column 32 bits: four bytes, or two 16-bit numbers, from
//! consecutive rows. That is what one dot-product instruction consumes.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod float;
#[cfg(target_arch = "aarch64")]
mod neon;
mod runs;

pub use float::{Strided, multiply_floats};
pub use runs::Runs;
#[cfg_attr(not(feature = "encoder"), allow(unused_imports))]
pub use runs::{PARTIAL_SUM_LIMIT, max_partial_sum};

pub const LANES: usize = 16;

/// The rows of bytes in a panel's line.
pub const GROUP: usize = 4;

/// AVX2 and NEON add two products in 16 bits, and 2 × 255 × 64 just fits.
pub const MAX_WEIGHT: i8 = 64;

/// Where the weight from an input to an output lies, in a matrix of bytes with `depth` inputs.
pub fn place_in_panels(input: usize, output: usize, depth: usize) -> usize {
    output / LANES * LANES * depth
        + (input / GROUP * LANES + output % LANES) * GROUP
        + input % GROUP
}

/// Evaluates an expression, and all that is inlined into it, with the given [`Instructions`].
macro_rules! vectorised {
    ($cpu:expr, $work:expr) => {
        $cpu.run(
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use vectorised;

/// An instruction set that this machine is known to have. The default is the best.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Default for Instructions {
    fn default() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }
}

impl Instructions {
    pub const PORTABLE: Self = Self(Set::Portable);

    /// From the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            (Set::Portable, true),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx2, is_x86_feature_detected!("avx2")),
            #[cfg(target_arch = "x86_64")]
            (Set::Avx512, avx512::is_available()),
            #[cfg(target_arch = "aarch64")]
            (Set::Neon, std::arch::is_aarch64_feature_detected!("neon")),
        ];
        sets.into_iter()
            .filter_map(|(set, present)| present.then_some(Self(set)))
    }

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `available` detected the set.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { avx2::run(work) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512::run(work) },
            _ => work(),
        }
    }

    /// `sums = inputs × panels`, exactly, for rows of `depth` inputs.
    pub fn multiply_bytes(self, inputs: &[u8], depth: usize, panels: &[i8], sums: &mut [i32]) {
        let (rows, width) = (inputs.len() / depth, panels.len() / depth);
        assert!(depth.is_multiple_of(GROUP) && width.is_multiple_of(LANES));
        assert_eq!(sums.len(), rows * width);
        match self.0 {
            Set::Portable => by_tiles(inputs, depth, panels, sums, portable_tile),
            // SAFETY: `available` detected the set.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { avx2::multiply_bytes(inputs, depth, panels, sums) },
            // SAFETY: as above, and the sizes have been checked.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512::multiply_bytes(inputs, depth, panels, sums) },
            // SAFETY: `available` detected the set.
            #[cfg(target_arch = "aarch64")]
            Set::Neon => by_tiles(inputs, depth, panels, sums, |rows, panel| unsafe {
                neon::tile(rows, panel)
            }),
        }
    }

    /// [`Self::multiply_bytes`], but faster with AVX2. The runs must be made for these panels and such inputs.
    pub fn multiply_in_runs(
        self,
        inputs: &[u8],
        depth: usize,
        panels: &[i8],
        #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))] runs: &Runs,
        sums: &mut [i32],
    ) {
        match self.0 {
            // SAFETY: `available` detected the set, and the runs are as long as a panel.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 if runs.cover(depth) => unsafe {
                avx2::multiply_in_runs(inputs, depth, panels, runs, sums)
            },
            _ => self.multiply_bytes(inputs, depth, panels, sums),
        }
    }

    /// The machine's product of pairs of 16-bit numbers, if it has one.
    pub fn pairs(self) -> Option<Pairs> {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => Some(Pairs { is_bfloat: false }),
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => Some(Pairs {
                is_bfloat: is_x86_feature_detected!("avx512bf16"),
            }),
            _ => None,
        }
    }
}

/// Proof that the hardware multiplies pairs of bfloat16 numbers, or else of 16-bit integers.
#[derive(Clone, Copy)]
pub struct Pairs {
    is_bfloat: bool,
}

impl Pairs {
    pub fn is_bfloat(self) -> bool {
        self.is_bfloat
    }

    /// `sums += unit × left × panels`, where each `u32` is a pair. For bfloat16, `unit` is 1.
    pub fn multiply(self, left: Strided<u32>, panels: &[u32], unit: f32, sums: &mut [f32]) {
        let width = panels.len() / left.width;
        assert!(left.is_in_bounds() && width.is_multiple_of(LANES));
        assert_eq!(sums.len(), left.height * width);
        debug_assert!(!self.is_bfloat || unit == 1.0);
        // SAFETY: `self` proves the instructions, and the sizes have been checked.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            if self.is_bfloat {
                avx512::multiply_pairs(left, panels, sums)
            } else {
                avx2::multiply_pairs(left, panels, unit, sums)
            }
        }
    }
}

/// The rows that share each load of a panel, on machines with narrow vectors.
const TILE: usize = 4;

type Line = [i8; LANES * GROUP];
type Rows<'a> = [&'a [[u8; GROUP]]; TILE];
type Tile = [[i32; LANES]; TILE];

fn by_tiles(
    inputs: &[u8],
    depth: usize,
    panels: &[i8],
    sums: &mut [i32],
    tile: impl Fn(Rows, &[Line]) -> Tile,
) {
    let (height, width) = (inputs.len() / depth, panels.len() / depth);
    let row = |row: usize| inputs[row.min(height - 1) * depth..][..depth].as_chunks().0;
    for (index, panel) in panels.chunks_exact(depth * LANES).enumerate() {
        for top in (0..height).step_by(TILE) {
            let tile = tile(std::array::from_fn(|at| row(top + at)), panel.as_chunks().0);
            for (row, values) in (top..height).zip(&tile) {
                sums[row * width + index * LANES..][..LANES].copy_from_slice(values);
            }
        }
    }
}

fn portable_tile(rows: Rows, panel: &[Line]) -> Tile {
    rows.map(|row| {
        let mut sums = [0; LANES];
        for (inputs, line) in row.iter().zip(panel) {
            add_line(&mut sums, inputs, line);
        }
        sums
    })
}

/// On its own, and with a column's weights in one integer, this is a loop that compilers vectorise.
#[inline(never)]
fn add_line(sums: &mut [i32; LANES], inputs: &[u8; GROUP], line: &Line) {
    let columns: [i32; LANES] = bytemuck::cast(*line);
    for (sum, column) in sums.iter_mut().zip(columns) {
        for (at, &input) in inputs.iter().enumerate() {
            let weight = column << (24 - 8 * at) >> 24;
            *sum = sum.wrapping_add(weight.wrapping_mul(input.into()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{
        runs::{MAX_CODE, RUN},
        *,
    };

    /// Each output gets a row of inputs that takes its sums to their top, and one to their bottom.
    #[test]
    fn no_run_overflows_at_either_end_of_its_range() {
        let mut random = fastrand::Rng::with_seed(3);
        for (round, most) in [20, 40, 56, MAX_WEIGHT].repeat(8).into_iter().enumerate() {
            let (depth, width) = (2 * GROUP * random.usize(1..24), 2 * LANES);
            let least = [-most, 0, most / 2, most][round / 4 % 4];
            let sign = [1, -1][round / 16];
            let panels = Vec::from_iter((0..depth * width).map(|_| sign * random.i8(least..=most)));
            let extreme = |row: usize, input| {
                let weight = panels[place_in_panels(input, row / 2, depth)];
                MAX_CODE * u8::from((weight > 0) == row.is_multiple_of(2))
            };
            let inputs = (0..2 * width * depth).map(|at| extreme(at / depth, at % depth));
            let (inputs, runs) = (Vec::from_iter(inputs), Runs::new(&panels, depth));
            let [mut expected, mut sums] = [0, 7].map(|it| vec![it; 2 * width * width]);
            Instructions::PORTABLE.multiply_bytes(&inputs, depth, &panels, &mut expected);
            for cpu in Instructions::available() {
                cpu.multiply_in_runs(&inputs, depth, &panels, &runs, &mut sums);
                assert_eq!(sums, expected, "{cpu:?}");
            }
        }
    }

    #[test]
    fn weights_at_the_limit_do_not_overflow() {
        let (mut random, depth) = (fastrand::Rng::with_seed(2), 3 * RUN * GROUP);
        let mut panels = vec![0; depth * LANES];
        for output in 0..LANES {
            let mut weights = vec![0.0; depth];
            for _ in 0..5000 {
                let (input, change) = (random.usize(..depth), [1.0, -1.0][output % 2]);
                weights[input] += change;
                if max_partial_sum(&weights) > PARTIAL_SUM_LIMIT
                    || weights[input].abs() > MAX_WEIGHT.into()
                {
                    weights[input] -= change;
                }
            }
            assert_eq!(max_partial_sum(&weights), PARTIAL_SUM_LIMIT);
            for (input, weight) in weights.into_iter().enumerate() {
                panels[place_in_panels(input, output, depth)] = weight as i8;
            }
        }
        for height in 1..12 {
            let mut inputs = Vec::from_iter((0..height * depth).map(|_| random.u8(..)));
            inputs[..depth].fill(u8::MAX);
            let [mut expected, mut sums] = [0, 7].map(|it| vec![it; height * LANES]);
            Instructions::PORTABLE.multiply_bytes(&inputs, depth, &panels, &mut expected);
            for cpu in Instructions::available() {
                let runs = Runs::fitting_i16(depth, LANES);
                cpu.multiply_in_runs(&inputs, depth, &panels, &runs, &mut sums);
                assert_eq!(sums, expected, "{cpu:?}");
            }
        }
    }

    #[test]
    fn every_instruction_set_multiplies_bytes_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for height in 0..15 {
            let (depth, width) = (GROUP * random.usize(1..20), LANES * (1 + height % 8));
            let mut inputs: Vec<u8> = (0..height * depth).map(|_| random.u8(..)).collect();
            let mut panels: Vec<i8> = (0..depth * width)
                .map(|_| random.i8(-MAX_WEIGHT..=MAX_WEIGHT))
                .collect();
            if height == 1 {
                inputs.fill(u8::MAX);
                panels.fill(MAX_WEIGHT);
            }
            let product = |row: usize, column: usize, k: usize| {
                let line = (column / LANES * depth + k) / GROUP;
                let weight = panels[(line * LANES + column % LANES) * GROUP + k % GROUP];
                i32::from(inputs[row * depth + k]) * i32::from(weight)
            };
            let expected: Vec<i32> = (0..height * width)
                .map(|at| (0..depth).map(|k| product(at / width, at % width, k)).sum())
                .collect();
            for cpu in Instructions::available() {
                let mut sums = vec![7; height * width];
                cpu.multiply_bytes(&inputs, depth, &panels, &mut sums);
                assert_eq!(sums, expected, "{cpu:?}");
            }
        }
    }
}
