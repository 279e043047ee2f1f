//! The same few numbers for every cell or face, in one flat array.

use std::ops::{Index, IndexMut, Range};

use pte_closure::{Column, ShapeError};

/// Rows of equal width, one after another.
#[derive(Clone)]
pub struct Rows {
    pub numbers: Vec<f64>,
    pub width: usize,
}

impl Rows {
    pub fn new(len: usize, width: usize) -> Self {
        let numbers = vec![0.0; len * width];
        Self { numbers, width }
    }

    pub fn len(&self) -> usize {
        self.numbers.len() / self.width
    }

    pub fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.numbers.chunks_exact(self.width)
    }

    /// The numbers of several rows.
    pub fn span(&mut self, rows: Range<usize>) -> &mut [f64] {
        &mut self.numbers[rows.start * self.width..rows.end * self.width]
    }

    /// One number of each row.
    pub fn values(&self, index: usize) -> impl Iterator<Item = f64> {
        self.iter().map(move |row| row[index])
    }

    /// The same, as the closure reads it: in place.
    pub fn column(&self, index: usize) -> Result<Column<'_>, ShapeError> {
        Column::strided(&self.numbers[index..], self.len(), self.width)
    }
}

impl Index<usize> for Rows {
    type Output = [f64];

    fn index(&self, row: usize) -> &[f64] {
        &self.numbers[row * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Rows {
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        self.span(row..row + 1)
    }
}
