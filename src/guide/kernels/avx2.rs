//! Byte products with AVX2.

use super::{Line, Rows, TILE, Tile};
use std::arch::x86_64::*;

#[target_feature(enable = "avx2")]
pub fn run<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[target_feature(enable = "avx2")]
pub fn tile(rows: Rows, panel: &[Line]) -> Tile {
    assert!(rows.iter().all(|row| row.len() == panel.len()));
    let ones = _mm256_set1_epi16(1);
    let mut sums = [[_mm256_setzero_si256(); 2]; TILE];
    for (at, line) in panel.iter().enumerate() {
        let weights: [__m256i; 2] = bytemuck::cast(*line);
        for row in 0..TILE {
            let inputs = _mm256_set1_epi32(i32::from_le_bytes(rows[row][at]));
            for half in 0..2 {
                let pairs = _mm256_maddubs_epi16(inputs, weights[half]);
                sums[row][half] = _mm256_add_epi32(sums[row][half], _mm256_madd_epi16(pairs, ones));
            }
        }
    }
    bytemuck::cast(sums)
}
