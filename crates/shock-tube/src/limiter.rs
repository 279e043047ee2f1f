//! The closure's limiter, on rows of conserved variables.

use anyhow::Result;
use pte_closure::{Closure, ConservedCells, ShapeError, Status, Verdicts};

use crate::rows::Rows;

/// Limits updates in batches, and keeps its arrays from one to the next.
pub struct Limiter {
    /// The cells whose update is not zero, with their rows. Still flow ahead of a wave needs no limiting.
    cells: Vec<usize>,
    states: Rows,
    updates: Rows,
    shares: Vec<f64>,
    statuses: Vec<Status>,
}

/// A cell whose state is not admissible even before its update.
#[derive(Clone, Copy)]
pub struct Fault {
    pub cell: usize,
    pub status: Status,
}

impl Limiter {
    /// For rows of this `width`.
    pub fn new(width: usize) -> Self {
        let (states, updates) = (Rows::new(0, width), Rows::new(0, width));
        Self { cells: Vec::new(), states, updates, shares: Vec::new(), statuses: Vec::new() }
    }

    /// Adds a cell to the next batch, with `factor` times `flux` as its update.
    pub fn ask(
        &mut self,
        cell: usize,
        state: impl IntoIterator<Item = f64>,
        factor: f64,
        flux: &[f64],
    ) {
        if flux.iter().any(|&flux| factor * flux != 0.0) {
            self.cells.push(cell);
            self.states.numbers.extend(state);
            self.updates.numbers.extend(flux.iter().map(|flux| factor * flux));
        }
    }

    /// Lowers the entry in `allowed` of each cell that was asked about to the share that it can take.
    pub fn lower(&mut self, closure: &Closure, allowed: &mut [f64]) -> Result<Option<Fault>> {
        if self.cells.is_empty() {
            return Ok(None);
        }
        self.shares.resize(self.cells.len(), 0.0);
        self.statuses.resize(self.cells.len(), Status::default());
        let verdicts = Verdicts::new().with_statuses(&mut self.statuses);
        closure.limit_batch(
            &conserved(&self.states)?,
            &conserved(&self.updates)?,
            &mut self.shares,
            verdicts,
        )?;

        let mut fault = None;
        for ((cell, &share), &status) in self.cells.drain(..).zip(&self.shares).zip(&self.statuses)
        {
            allowed[cell] = allowed[cell].min(share);
            fault = fault.or((!status.is_ok()).then_some(Fault { cell, status }));
        }
        self.states.numbers.clear();
        self.updates.numbers.clear();
        Ok(fault)
    }
}

fn conserved(rows: &Rows) -> Result<ConservedCells<'_>, ShapeError> {
    let materials = rows.width - 2;
    Ok(ConservedCells::new(
        (0..materials).map(|m| rows.column(m)).collect::<Result<_, _>>()?,
        &[rows.column(materials)?],
        rows.column(materials + 1)?,
    ))
}
