//! Products of bytes and of 16-bit integers with AVX2.
//!
//! The arithmetic on indexes wraps only so that builds with overflow checks stay fast.

use super::{GROUP, LANES, Line, Runs, Strided, runs::RUN};
use std::arch::{asm, x86_64::*};

/// The 32 bits that a row gives to one line of a panel.
type Cell = [u8; GROUP];
type Sums = [i32; LANES];
type Tile<const ROWS: usize> = [[__m256i; 2]; ROWS];

#[target_feature(enable = "avx2")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx2")]
pub fn multiply_bytes(inputs: &[u8], depth: usize, panels: &[i8], sums: &mut [i32]) {
    let left = Strided::new(inputs.as_chunks().0, depth / GROUP);
    let finish = store(sums, panels.len() / depth);
    multiply(&ByLines::<true>, left, panels, finish);
}

/// # Safety
/// The runs must cover `depth`.
#[target_feature(enable = "avx2")]
pub unsafe fn multiply_in_runs(
    inputs: &[u8],
    depth: usize,
    panels: &[i8],
    runs: &Runs,
    sums: &mut [i32],
) {
    let left = Strided::new(inputs.as_chunks().0, depth / GROUP);
    multiply(runs, left, panels, store(sums, panels.len() / depth));
}

#[target_feature(enable = "avx2")]
pub fn multiply_pairs(left: Strided<u32>, panels: &[u32], unit: f32, sums: &mut [f32]) {
    let width = panels.len() / left.width;
    let panels = bytemuck::cast_slice(panels);
    multiply(
        &ByLines::<false>,
        left.cast(),
        panels,
        add(sums, width, unit),
    );
}

#[inline(always)]
fn add(sums: &mut [f32], width: usize, unit: f32) -> impl FnMut(usize, usize, Sums) {
    #[inline(always)]
    move |row, column, values| {
        let line = &mut sums[row * width + column..][..LANES];
        for lane in 0..LANES {
            line[lane] += unit * values[lane] as f32;
        }
    }
}

#[inline(always)]
fn store(sums: &mut [i32], width: usize) -> impl FnMut(usize, usize, Sums) {
    move |row, column, values| sums[row * width + column..][..LANES].copy_from_slice(&values)
}

/// Gives `finish` each row's sums with each panel. Five rows fill the registers, and the last rows
/// are shared evenly, since a thin tile waits on its loads.
#[target_feature(enable = "avx2")]
fn multiply(
    kernel: &impl Kernel,
    left: Strided<Cell>,
    panels: &[i8],
    mut finish: impl FnMut(usize, usize, Sums),
) {
    assert!(left.is_in_bounds());
    for (index, panel) in panels.as_chunks().0.chunks_exact(left.width).enumerate() {
        let mut top = 0;
        while top < left.height {
            let cursor = Cursor {
                cell: left.values[top * left.row_stride..].as_ptr(),
                row_stride: left.row_stride,
                column_stride: left.column_stride,
            };
            macro_rules! rows {
                ($rows:literal) => {{
                    // SAFETY: the tile ends within the height, and a panel is as long as a row.
                    let tile = unsafe { kernel.tile::<$rows>(cursor, index, panel) };
                    for (row, sums) in (top..).zip(tile) {
                        finish(row, index * LANES, bytemuck::cast(sums));
                    }
                    $rows
                }};
            }
            top += match left.height - top {
                1 => rows!(1),
                2 => rows!(2),
                3 | 6 => rows!(3),
                4 | 7 | 8 => rows!(4),
                _ => rows!(5),
            };
        }
    }
}

/// The top of a column of the left-hand matrix.
#[derive(Clone, Copy)]
struct Cursor {
    cell: *const Cell,
    row_stride: usize,
    column_stride: usize,
}

impl Cursor {
    /// Gives `add` each sum with its row's cell and its half of the line, and moves on.
    #[inline(always)]
    unsafe fn step<const ROWS: usize>(
        &mut self,
        line: &Line,
        tile: &mut Tile<ROWS>,
        add: impl Fn(__m256i, __m256i, __m256i) -> __m256i,
    ) {
        let right: [__m256i; 2] = bytemuck::cast(*line);
        for (row, sums) in tile.iter_mut().enumerate() {
            let cell = self.cell.wrapping_add(row.wrapping_mul(self.row_stride));
            // SAFETY: the caller has AVX2, and keeps the tile within the matrix.
            let cell = unsafe { _mm256_set1_epi32(i32::from_ne_bytes(*cell)) };
            for (sum, right) in sums.iter_mut().zip(right) {
                *sum = add(*sum, cell, right);
            }
        }
        self.cell = self.cell.wrapping_add(self.column_stride);
    }
}

trait Kernel {
    /// # Safety
    /// It needs AVX2, and `ROWS` rows at the cursor that are as long as the panel.
    unsafe fn tile<const ROWS: usize>(
        &self,
        left: Cursor,
        index: usize,
        panel: &[Line],
    ) -> Tile<ROWS>;
}

/// Every product is widened to 32 bits.
struct ByLines<const BYTES: bool>;

impl<const BYTES: bool> Kernel for ByLines<BYTES> {
    #[inline(always)]
    unsafe fn tile<const ROWS: usize>(
        &self,
        mut left: Cursor,
        _: usize,
        panel: &[Line],
    ) -> Tile<ROWS> {
        // SAFETY: the caller's promise.
        unsafe {
            let mut tile = [[_mm256_setzero_si256(); 2]; ROWS];
            for line in panel {
                left.step(
                    line,
                    &mut tile,
                    #[inline(always)]
                    |sum, cell, right| {
                        if BYTES {
                            add_wide(sum, _mm256_maddubs_epi16(cell, right))
                        } else {
                            _mm256_add_epi32(sum, _mm256_madd_epi16(cell, right))
                        }
                    },
                );
            }
            tile
        }
    }
}

impl Kernel for Runs {
    #[inline(always)]
    unsafe fn tile<const ROWS: usize>(
        &self,
        mut left: Cursor,
        index: usize,
        panel: &[Line],
    ) -> Tile<ROWS> {
        let (runs, totals) = self.of(index);
        let mut tile = [bytemuck::cast(totals); ROWS];
        let mut lines = panel.as_ptr().cast();
        for run in runs {
            let mut narrow = [bytemuck::cast(run.starts); ROWS];
            // SAFETY: the caller's promise, and the runs are as long as the panel.
            unsafe {
                add_short_run(&mut left, &mut lines, &mut narrow);
                if run.is_long {
                    add_short_run(&mut left, &mut lines, &mut narrow);
                }
                let sums = tile.as_flattened_mut().iter_mut();
                for (sum, &narrow) in sums.zip(narrow.as_flattened()) {
                    *sum = add_wide(*sum, narrow);
                }
            }
        }
        tile
    }
}

#[inline(always)]
unsafe fn add_short_run<const ROWS: usize>(
    left: &mut Cursor,
    lines: &mut *const [Line; RUN / 2],
    narrow: &mut Tile<ROWS>,
) {
    // SAFETY: the caller has AVX2, and so many lines and cells are left.
    unsafe {
        for line in &**lines {
            left.step(
                line,
                narrow,
                #[inline(always)]
                |sum, cell, right| add_narrow(sum, _mm256_maddubs_epi16(cell, right)),
            );
        }
    }
    *lines = lines.wrapping_add(1);
}

/// The empty assembly keeps the compiler from regrouping the sums, for which it lacks registers.
#[target_feature(enable = "avx2")]
#[inline]
fn add_narrow(sum: __m256i, products: __m256i) -> __m256i {
    let mut sum = _mm256_add_epi16(sum, products);
    // SAFETY: it does nothing.
    unsafe { asm!("/* {} */", inout(ymm_reg) sum, options(pure, nomem, nostack, preserves_flags)) };
    sum
}

#[target_feature(enable = "avx2")]
#[inline]
fn add_wide(sum: __m256i, narrow: __m256i) -> __m256i {
    _mm256_add_epi32(sum, _mm256_madd_epi16(narrow, _mm256_set1_epi16(1)))
}
