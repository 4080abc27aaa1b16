//! Row-major matrices that begin on a cache line and keep their memory.

use bytemuck::{Pod, Zeroable};
use std::{marker::PhantomData, ops::Range};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

#[derive(Clone, Default)]
pub struct Matrix<T = f32> {
    memory: Vec<CacheLine>,
    height: usize,
    width: usize,
    element: PhantomData<T>,
}

impl<T: Pod + Default> Matrix<T> {
    pub fn zeros(height: usize, width: usize) -> Self {
        let mut matrix = Self::default();
        matrix.reshape(height, width);
        matrix
    }

    /// Changes the size, and leaves in the memory whatever was there.
    pub fn reshape(&mut self, height: usize, width: usize) {
        let lines = (height * width * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        if lines > self.memory.len() {
            self.memory.resize(lines, CacheLine::zeroed());
        }
        (self.height, self.width) = (height, width);
    }

    /// Changes the size, and sets every element.
    pub fn reset(&mut self, height: usize, width: usize, value: T) {
        self.reshape(height, width);
        self.all_mut().fill(value);
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn rows(&self, rows: Range<usize>) -> &[T] {
        debug_assert!(rows.end <= self.height);
        &bytemuck::cast_slice(&self.memory)[rows.start * self.width..rows.end * self.width]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self, rows: Range<usize>) -> &mut [T] {
        debug_assert!(rows.end <= self.height);
        let elements = bytemuck::cast_slice_mut(&mut self.memory);
        &mut elements[rows.start * self.width..rows.end * self.width]
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[T] {
        self.rows(row..row + 1)
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        self.rows_mut(row..row + 1)
    }

    #[inline(always)]
    pub fn all(&self) -> &[T] {
        self.rows(0..self.height)
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [T] {
        self.rows_mut(0..self.height)
    }
}

impl AsRef<[u8]> for Matrix<u8> {
    fn as_ref(&self) -> &[u8] {
        self.all()
    }
}
