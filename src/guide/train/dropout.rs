//! Dropout. A mask is a window on one random table, so it costs nothing to draw or to recall.

use fastrand::Rng;

const WINDOW_BITS: u32 = 11;

pub struct Dropout {
    table: Vec<f32>,
    rate: f32,
    salt: u64,
}

impl Dropout {
    /// For rows of up to `width` values.
    pub fn new(rate: f32, width: usize) -> Self {
        Self {
            table: vec![1.0; (1 << WINDOW_BITS) + width],
            rate,
            salt: 0,
        }
    }

    /// Draws new masks, which owe nothing to the last ones.
    pub fn shuffle(&mut self, random: &mut Rng) {
        let size = self.table.len();
        let dropped = (self.rate * size as f32) as usize;
        self.table.fill(size as f32 / (size - dropped) as f32);
        self.table[..dropped].fill(0.0);
        random.shuffle(&mut self.table);
        self.salt = random.u64(..);
    }

    #[inline(always)]
    fn mask(&self, key: usize) -> &[f32] {
        let hash = (key as u64 ^ self.salt).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &self.table[(hash >> (64 - WINDOW_BITS)) as usize..]
    }

    /// `out = values × the key's mask`
    #[inline(always)]
    pub fn copy(&self, key: usize, values: &[f32], out: &mut [f32]) {
        for (out, (value, mask)) in out.iter_mut().zip(values.iter().zip(self.mask(key))) {
            *out = value * mask;
        }
    }
}
