//! Byte and bfloat16 products with AVX-512. They differ by one instruction.

use super::{GROUP, LANES, Strided};
use std::{arch::x86_64::*, mem::transmute};

/// Six rows by four panels fill 24 of the 32 registers.
const MAX_ROWS: usize = 6;

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vnni")
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// # Safety
/// The sizes must agree, with whole groups and whole panels.
#[target_feature(enable = "avx512f,avx512vnni")]
pub unsafe fn multiply_bytes(inputs: &[u8], depth: usize, panels: &[i8], sums: &mut [i32]) {
    let product = Product {
        left: inputs.as_ptr().cast(),
        row_stride: depth / GROUP,
        column_stride: 1,
        panels: panels.as_ptr().cast(),
        sums: sums.as_mut_ptr(),
        height: inputs.len() / depth,
        depth: depth / GROUP,
        width: panels.len() / depth,
    };
    // SAFETY: the caller's promise.
    unsafe { product.compute::<false>() }
}

/// # Safety
/// The sizes must agree, with whole panels, and `left` must lie within its slice.
#[target_feature(enable = "avx512f,avx512bf16")]
pub unsafe fn multiply_pairs(left: Strided<u32>, panels: &[u32], sums: &mut [f32]) {
    let product = Product {
        left: left.values.as_ptr().cast(),
        row_stride: left.row_stride,
        column_stride: left.column_stride,
        panels: panels.as_ptr().cast(),
        sums: sums.as_mut_ptr().cast(),
        height: left.height,
        depth: left.width,
        width: panels.len() / left.width,
    };
    // SAFETY: the caller's promise.
    unsafe { product.compute::<true>() }
}

/// Three matrices of 32-bit cells. Its methods need the pointers to be valid for the sizes, and
/// to be inlined into a function that has their instruction.
struct Product {
    left: *const i32,
    row_stride: usize,
    column_stride: usize,
    panels: *const i32,
    sums: *mut i32,
    height: usize,
    depth: usize,
    width: usize,
}

impl Product {
    #[inline(always)]
    unsafe fn compute<const BFLOAT: bool>(&self) {
        let mut column = 0;
        while column < self.width {
            // SAFETY: each strip ends within the width.
            column += unsafe {
                match (self.width - column) / LANES {
                    1 => self.strip::<BFLOAT, 1>(column),
                    2 => self.strip::<BFLOAT, 2>(column),
                    3 | 5 | 6 => self.strip::<BFLOAT, 3>(column),
                    _ => self.strip::<BFLOAT, 4>(column),
                }
            };
        }
    }

    /// Returns the columns done. Rows are shared evenly, since a thin tile waits on its own sums.
    #[inline(always)]
    unsafe fn strip<const BFLOAT: bool, const PANELS: usize>(&self, column: usize) -> usize {
        let mut row = 0;
        for tiles in (1..=self.height.div_ceil(MAX_ROWS)).rev() {
            let rows = (self.height - row).div_ceil(tiles);
            // SAFETY: each tile ends within the height.
            unsafe {
                match rows {
                    1 => self.tile::<BFLOAT, 1, PANELS>(row, column),
                    2 => self.tile::<BFLOAT, 2, PANELS>(row, column),
                    3 => self.tile::<BFLOAT, 3, PANELS>(row, column),
                    4 => self.tile::<BFLOAT, 4, PANELS>(row, column),
                    5 => self.tile::<BFLOAT, 5, PANELS>(row, column),
                    _ => self.tile::<BFLOAT, MAX_ROWS, PANELS>(row, column),
                }
            }
            row += rows;
        }
        PANELS * LANES
    }

    /// Bytes replace the sums, and bfloat16 numbers add to them. The arithmetic on indexes wraps
    /// only so that builds with overflow checks stay fast.
    #[inline(always)]
    unsafe fn tile<const BFLOAT: bool, const ROWS: usize, const PANELS: usize>(
        &self,
        top: usize,
        column: usize,
    ) {
        // SAFETY: the tile lies within the matrices, and no access assumes alignment.
        unsafe {
            let mut left = self.left.add(top * self.row_stride);
            let mut lines = self.panels.add(column * self.depth);
            let corner = self.sums.add(top * self.width + column);
            let mut tile = [[_mm512_setzero_si512(); PANELS]; ROWS];
            for _ in 0..self.depth {
                let mut right = [_mm512_setzero_si512(); PANELS];
                for (panel, line) in right.iter_mut().enumerate() {
                    let offset = (panel * LANES).wrapping_mul(self.depth);
                    *line = load(lines.wrapping_add(offset));
                }
                for (row, sums) in tile.iter_mut().enumerate() {
                    let cell = left.wrapping_add(row.wrapping_mul(self.row_stride));
                    let cell = _mm512_set1_epi32(i32::from_ne_bytes(*cell.cast()));
                    for panel in 0..PANELS {
                        sums[panel] = accumulate::<BFLOAT>(sums[panel], cell, right[panel]);
                    }
                }
                left = left.wrapping_add(self.column_stride);
                lines = lines.wrapping_add(LANES);
            }
            for (row, sums) in tile.iter().enumerate() {
                for (panel, &sum) in sums.iter().enumerate() {
                    let place = corner.add(row.wrapping_mul(self.width)).add(panel * LANES);
                    let mut sum = _mm512_castsi512_ps(sum);
                    if BFLOAT {
                        sum = _mm512_add_ps(sum, _mm512_castsi512_ps(load(place)));
                    }
                    *place.cast::<[u8; 64]>() = transmute::<__m512, [u8; 64]>(sum);
                }
            }
        }
    }
}

/// Unlike the intrinsic, this has no check in builds with debug assertions.
#[inline(always)]
unsafe fn load(line: *const i32) -> __m512i {
    // SAFETY: the caller points at 64 bytes.
    unsafe { transmute::<[u8; 64], __m512i>(*line.cast()) }
}

#[inline(always)]
unsafe fn accumulate<const BFLOAT: bool>(sums: __m512i, left: __m512i, right: __m512i) -> __m512i {
    // SAFETY: the caller has the instruction, and any bits are valid in any vector type.
    unsafe {
        if BFLOAT {
            let [left, right] = transmute::<[__m512i; 2], [__m512bh; 2]>([left, right]);
            _mm512_castps_si512(_mm512_dpbf16_ps(_mm512_castsi512_ps(sums), left, right))
        } else {
            _mm512_dpbusd_epi32(sums, left, right)
        }
    }
}
