//! Single-precision products, for training where there are no products of 16-bit numbers.

/// A view of a matrix, which may be transposed.
#[derive(Clone, Copy)]
pub struct Strided<'a, T> {
    pub values: &'a [T],
    pub height: usize,
    pub width: usize,
    pub row_stride: usize,
    pub column_stride: usize,
}

impl<'a, T> Strided<'a, T> {
    pub fn new(values: &'a [T], width: usize) -> Self {
        Self {
            values,
            height: values.len() / width,
            width,
            row_stride: width,
            column_stride: 1,
        }
    }

    pub fn transposed(self) -> Self {
        Self {
            values: self.values,
            height: self.width,
            width: self.height,
            row_stride: self.column_stride,
            column_stride: self.row_stride,
        }
    }

    /// This view, with its cells as another type of their size.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn cast<U: bytemuck::Pod>(self) -> Strided<'a, U>
    where
        T: bytemuck::Pod,
    {
        Strided {
            values: bytemuck::cast_slice(self.values),
            height: self.height,
            width: self.width,
            row_stride: self.row_stride,
            column_stride: self.column_stride,
        }
    }

    pub(super) fn is_in_bounds(&self) -> bool {
        let last = || (self.height - 1) * self.row_stride + (self.width - 1) * self.column_stride;
        self.height == 0 || self.width == 0 || last() < self.values.len()
    }
}

/// `sums += left × right`
pub fn multiply_floats(left: Strided<f32>, right: Strided<f32>, sums: &mut [f32]) {
    assert!(left.is_in_bounds() && right.is_in_bounds() && left.width == right.height);
    assert_eq!(sums.len(), left.height * right.width);
    // SAFETY: all three matrices lie within their slices, and `sums` is borrowed exclusively.
    unsafe {
        matrixmultiply::sgemm(
            left.height,
            left.width,
            right.width,
            1.0,
            left.values.as_ptr(),
            left.row_stride as isize,
            left.column_stride as isize,
            right.values.as_ptr(),
            right.row_stride as isize,
            right.column_stride as isize,
            1.0,
            sums.as_mut_ptr(),
            right.width as isize,
            1,
        );
    }
}
