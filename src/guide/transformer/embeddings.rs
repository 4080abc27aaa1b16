//! The pieces' embeddings, quantised to eight bits or to four, with a scale for each piece.

use super::Header;
use crate::guide::arrays::{Array, Reader, append};

/// Four bits stand for their value less this, times the scale.
const ZERO_POINT: f32 = 7.5;

pub struct Embeddings {
    bytes: Array<i8>,
    scales: Array<f32>,
    /// Whether a byte holds two numbers: the low half one of the vector's first half.
    is_four_bit: bool,
}

impl Embeddings {
    pub fn read(reader: &mut Reader, header: &Header) -> Result<Self, String> {
        let bytes = header.width >> usize::from(header.has_four_bit_embeddings);
        Ok(Self {
            bytes: reader.array(header.pieces * bytes)?,
            scales: reader.array(header.pieces)?,
            is_four_bit: header.has_four_bit_embeddings,
        })
    }

    pub fn store(embeddings: &[f32], header: &Header, stored: &mut Vec<u8>) {
        let (mut bytes, mut scales) = (Vec::new(), Vec::new());
        for vector in embeddings.chunks_exact(header.width) {
            let peak = vector.iter().fold(1e-9, |peak: f32, x| peak.max(x.abs()));
            if header.has_four_bit_embeddings {
                let scale = best_scale(vector, peak);
                let (lows, highs) = vector.split_at(header.width / 2);
                let byte =
                    |(&low, &high)| (to_nibble(low, scale) | to_nibble(high, scale) << 4) as i8;
                bytes.extend(lows.iter().zip(highs).map(byte));
                scales.push(scale);
            } else {
                bytes.extend(vector.iter().map(|x| (x * 127.0 / peak).round() as i8));
                scales.push(peak / 127.0);
            }
        }
        append(stored, &bytes);
        append(stored, &scales);
    }

    #[inline(always)]
    pub fn add_to(&self, state: &mut [f32], piece: usize) {
        // Only a damaged table gives a piece that there is not.
        let piece = piece.min(self.scales.len() - 1);
        let (scale, width) = (self.scales[piece], state.len());
        if self.is_four_bit {
            let (lows, highs) = state.split_at_mut(width / 2);
            for ((low, high), &byte) in lows
                .iter_mut()
                .zip(highs)
                .zip(&self.bytes[piece * width / 2..])
            {
                *low += scale * (f32::from(byte as u8 & 15) - ZERO_POINT);
                *high += scale * (f32::from(byte as u8 >> 4) - ZERO_POINT);
            }
        } else {
            for (x, &byte) in state.iter_mut().zip(&self.bytes[piece * width..]) {
                *x += scale * f32::from(byte);
            }
        }
    }
}

fn to_nibble(x: f32, scale: f32) -> u8 {
    (x / scale + ZERO_POINT).round().clamp(0.0, 15.0) as u8
}

/// With only sixteen values, it pays to cut the largest numbers short.
fn best_scale(vector: &[f32], peak: f32) -> f32 {
    let error = |scale: f32| -> f32 {
        let miss = |&x: &f32| x - scale * (f32::from(to_nibble(x, scale)) - ZERO_POINT);
        vector.iter().map(|x| miss(x).powi(2)).sum()
    };
    let scales = (5..=10).map(|tenths| peak / ZERO_POINT * tenths as f32 / 10.0);
    let best = scales
        .map(|scale| (scale, error(scale)))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(peak, |(scale, _)| scale)
}
