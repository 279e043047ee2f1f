//! NumPy's arrays as the solver's columns, through the buffer protocol.

// This is the boundary with Python's C interface.
#![allow(unsafe_code)]

use pte_closure::{Column, ColumnMut};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::closure::value_error;

/// An array of one dimension. While this lives, NumPy can neither free nor move its memory.
pub struct Flat<T> {
    buffer: PyBuffer<T>,
    len: usize,
    stride: usize,
}

impl<T: Element> FromPyObject<'_, '_> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(&object)?;
        let (len, stride) = match (buffer.shape(), buffer.strides(), buffer.suboffsets()) {
            (&[len @ 0..2], _, None) => (len, 0),
            (&[len], &[bytes @ 0..=isize::MAX], None)
                if bytes % size_of::<T>().cast_signed() == 0 =>
            {
                (len, bytes.unsigned_abs() / size_of::<T>())
            }
            _ => {
                return Err(PyValueError::new_err("expected a flat array with a forward stride"));
            }
        };
        Ok(Self { buffer, len, stride })
    }
}

impl Flat<f64> {
    pub fn column(&self) -> PyResult<Column<'_>> {
        // SAFETY: the buffer keeps this memory alive. As with NumPy's own functions, the user must not
        // write to an input from another thread.
        unsafe { Column::from_raw_parts(self.buffer.buf_ptr().cast(), self.len, self.stride) }
            .map_err(value_error)
    }

    /// The number for one cell; NaN beyond the last.
    pub fn get(&self, cell: usize) -> f64 {
        if cell >= self.len {
            return f64::NAN;
        }
        // SAFETY: the cell lies within the buffer, whose type and alignment have been checked.
        unsafe { *self.buffer.buf_ptr().cast::<f64>().add(cell * self.stride) }
    }
}

impl<T> Flat<T> {
    pub fn column_mut(&mut self) -> PyResult<ColumnMut<'_, T>> {
        self.check_writable()?;
        // SAFETY: the buffer keeps this memory alive, and the package passes as outputs only arrays that
        // it has just made and not yet shared.
        unsafe { ColumnMut::from_raw_parts(self.buffer.buf_ptr().cast(), self.len, self.stride) }
            .map_err(value_error)
    }

    /// Writes what `value` gives for each cell.
    pub fn fill(&mut self, mut value: impl FnMut(usize) -> T) -> PyResult<()> {
        self.check_writable()?;
        let first = self.buffer.buf_ptr().cast::<T>();
        for cell in 0..self.len {
            // SAFETY: as in `column_mut`, and the cell lies within the buffer.
            unsafe { first.add(cell * self.stride).write(value(cell)) };
        }
        Ok(())
    }

    fn check_writable(&self) -> PyResult<()> {
        if self.buffer.readonly() {
            return Err(PyValueError::new_err("an output is read-only"));
        }
        Ok(())
    }
}
