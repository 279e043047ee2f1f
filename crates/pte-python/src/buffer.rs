//! NumPy's arrays as the solver's columns, through the buffer protocol.

// This is the boundary with Python's C interface.
#![allow(unsafe_code)]

use std::ops::Range;
use std::slice;

use pte_closure::{Column, ColumnMut};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::value_error;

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
    pub fn column(&self, cells: &Range<usize>) -> PyResult<Column<'_>> {
        let first = self.first_of(cells)?;
        // SAFETY: the buffer keeps this memory alive. As with NumPy's own functions, the user must not
        // write to an input from another thread.
        unsafe { Column::from_raw_parts(first, cells.len(), self.stride) }.map_err(value_error)
    }

    pub fn slice(&self) -> PyResult<&[f64]> {
        match (self.len, self.stride) {
            (0, _) => Ok(&[]),
            (1, _) | (_, 1) => {
                // SAFETY: as in `column`, and the numbers are neighbours.
                Ok(unsafe { slice::from_raw_parts(self.buffer.buf_ptr().cast(), self.len) })
            }
            _ => Err(PyValueError::new_err("expected a contiguous array")),
        }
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
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn column_mut(&mut self, cells: &Range<usize>) -> PyResult<ColumnMut<'_, T>> {
        self.check_writable()?;
        let first = self.first_of(cells)?;
        // SAFETY: the buffer keeps this memory alive, and the package passes as outputs only arrays that
        // it has just made and not yet shared.
        unsafe { ColumnMut::from_raw_parts(first, cells.len(), self.stride) }.map_err(value_error)
    }

    /// Writes what `value` gives for each of `cells`.
    pub fn fill(&mut self, cells: Range<usize>, mut value: impl FnMut(usize) -> T) -> PyResult<()> {
        self.check_writable()?;
        let first = self.first_of(&cells)?;
        for (offset, cell) in cells.enumerate() {
            // SAFETY: as in `column_mut`, and the cell lies within the buffer.
            unsafe { first.add(offset * self.stride).write(value(cell)) };
        }
        Ok(())
    }

    /// The address of the first of `cells`, if all of them lie within the buffer.
    fn first_of(&self, cells: &Range<usize>) -> PyResult<*mut T> {
        if cells.end > self.len {
            return Err(PyValueError::new_err("the arrays differ in length"));
        }
        Ok(self.buffer.buf_ptr().cast::<T>().wrapping_add(cells.start * self.stride))
    }

    fn check_writable(&self) -> PyResult<()> {
        if self.buffer.readonly() {
            return Err(PyValueError::new_err("an output is read-only"));
        }
        Ok(())
    }
}

/// A copy for Python. Unlike `PyBytes::new`, it raises `MemoryError` where that would panic.
pub fn python_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}
