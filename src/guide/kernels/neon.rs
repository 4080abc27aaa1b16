//! Byte products with NEON.

use super::{Line, Rows, TILE, Tile};
use std::arch::aarch64::*;

#[target_feature(enable = "neon")]
#[allow(clippy::needless_range_loop)] // `quarter` also picks the weights.
pub fn tile(rows: Rows, panel: &[Line]) -> Tile {
    let mut sums = [[vdupq_n_s32(0); 4]; TILE];
    for (at, line) in panel.iter().enumerate() {
        let mut inputs = [vdupq_n_s16(0); TILE];
        for row in 0..TILE {
            let twice = vreinterpret_u8_u32(vdup_n_u32(u32::from_le_bytes(rows[row][at])));
            inputs[row] = vreinterpretq_s16_u16(vmovl_u8(twice));
        }
        for quarter in 0..4 {
            // SAFETY: a line holds four times 16 bytes.
            let weights = unsafe { vld1q_s8(line.as_ptr().add(16 * quarter)) };
            let (low, high) = (vmovl_s8(vget_low_s8(weights)), vmovl_high_s8(weights));
            for row in 0..TILE {
                let pairs = vpaddq_s16(vmulq_s16(inputs[row], low), vmulq_s16(inputs[row], high));
                sums[row][quarter] = vpadalq_s16(sums[row][quarter], pairs);
            }
        }
    }
    // SAFETY: both are `TILE` times 16 integers, and any bits are valid.
    unsafe { std::mem::transmute::<[[int32x4_t; 4]; TILE], Tile>(sums) }
}
