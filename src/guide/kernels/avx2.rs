//! Products of bytes and of 16-bit integers with AVX2. They differ by one instruction.

use super::{GROUP, LANES, Line, Strided};
use std::arch::x86_64::*;

/// The 32 bits that a row gives to one line of a panel.
type Cell = [u8; GROUP];
type Sums = [i32; LANES];

#[target_feature(enable = "avx2")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx2")]
pub fn multiply_bytes(inputs: &[u8], depth: usize, panels: &[i8], sums: &mut [i32]) {
    let (left, width) = (inputs.as_chunks().0, panels.len() / depth);
    let store = |row: usize, column: usize, values: Sums| {
        sums[row * width + column..][..LANES].copy_from_slice(&values);
    };
    multiply::<true>(Strided::new(left, depth / GROUP), panels, store);
}

#[target_feature(enable = "avx2")]
pub fn multiply_pairs(left: Strided<u32>, panels: &[u32], unit: f32, sums: &mut [f32]) {
    let width = panels.len() / left.width;
    let add = |row: usize, column: usize, values: Sums| {
        for (sum, value) in sums[row * width + column..][..LANES].iter_mut().zip(values) {
            *sum += unit * value as f32;
        }
    };
    multiply::<false>(left.cast(), bytemuck::cast_slice(panels), add);
}

/// Gives `finish` each row's sums with each panel. Five rows fill the registers, and the last rows
/// are shared evenly, since a thin tile waits on its loads.
#[target_feature(enable = "avx2")]
fn multiply<const BYTES: bool>(
    left: Strided<Cell>,
    panels: &[i8],
    mut finish: impl FnMut(usize, usize, Sums),
) {
    assert!(left.is_in_bounds());
    for (index, panel) in panels.as_chunks().0.chunks_exact(left.width).enumerate() {
        let mut top = 0;
        while top < left.height {
            let mut sums = [[0; LANES]; 5];
            // SAFETY: each tile ends within the height, and a panel is as long as a row.
            let rows = unsafe {
                match left.height - top {
                    1 => tile::<BYTES, 1>(left, top, panel, &mut sums),
                    2 => tile::<BYTES, 2>(left, top, panel, &mut sums),
                    3 | 6 => tile::<BYTES, 3>(left, top, panel, &mut sums),
                    4 | 7 | 8 => tile::<BYTES, 4>(left, top, panel, &mut sums),
                    _ => tile::<BYTES, 5>(left, top, panel, &mut sums),
                }
            };
            for (row, sums) in (top..).zip(&sums[..rows]) {
                finish(row, index * LANES, *sums);
            }
            top += rows;
        }
    }
}

/// Returns the rows done. The arithmetic on indexes wraps only so that builds with overflow checks
/// stay fast.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn tile<const BYTES: bool, const ROWS: usize>(
    left: Strided<Cell>,
    top: usize,
    panel: &[Line],
    out: &mut [Sums],
) -> usize {
    let mut column = left.values[top * left.row_stride..].as_ptr();
    let mut tile = [[_mm256_setzero_si256(); 2]; ROWS];
    for line in panel {
        let right: [__m256i; 2] = bytemuck::cast(*line);
        for (row, sums) in tile.iter_mut().enumerate() {
            // SAFETY: the caller keeps the tile within `left`.
            let cell = unsafe { *column.wrapping_add(row.wrapping_mul(left.row_stride)) };
            let cell = _mm256_set1_epi32(i32::from_ne_bytes(cell));
            for (sum, right) in sums.iter_mut().zip(right) {
                let products = match BYTES {
                    true => {
                        _mm256_madd_epi16(_mm256_maddubs_epi16(cell, right), _mm256_set1_epi16(1))
                    }
                    false => _mm256_madd_epi16(cell, right),
                };
                *sum = _mm256_add_epi32(*sum, products);
            }
        }
        column = column.wrapping_add(left.column_stride);
    }
    out[..ROWS].copy_from_slice(bytemuck::cast_slice(&tile));
    ROWS
}
