//! What is asked of one cell, whose numbers stand in a row.

use std::slice;

use pte_closure::{
    Answers, Cell, Cells, Closure, Column, ColumnMut, Conserved, Field, MaterialField, Status,
};

/// `row` is a mass fraction for each material, τ and e.
pub fn is_admissible(closure: &Closure, row: &[f64]) -> bool {
    let [fractions @ .., tau, e] = row else { return false };
    closure.is_admissible(*tau, *e, fractions) == Ok(true)
}

/// `row` is the partial densities, three components of momentum and the total energy.
pub fn admits(closure: &Closure, row: &[f64]) -> bool {
    conserved(row).is_some_and(|state| closure.admits(state) == Ok(true))
}

/// `row` is that of [`admits`] for the state, and then for the update.
pub fn limit(closure: &Closure, row: &[f64]) -> f64 {
    let (state, update) = row.split_at(row.len() / 2);
    let pair = conserved(state).zip(conserved(update));
    pair.and_then(|(state, update)| closure.limit(state, update).ok()).unwrap_or(f64::NAN)
}

/// How a solve ended, and the numbers of its outputs one after another.
pub struct Solved {
    pub status: Status,
    pub evaluations: u32,
    pub numbers: Vec<f64>,
}

/// A number of the cell, or one of each material.
#[derive(Clone, Copy)]
pub enum Output {
    Cell(Field),
    Material(MaterialField),
}

impl Output {
    /// In the order of a solution's attributes.
    pub fn all() -> impl Iterator<Item = Self> {
        let of_cell = Field::ALL.iter().copied().map(Self::Cell);
        of_cell.chain(MaterialField::ALL.iter().copied().map(Self::Material))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Cell(field) => field.output().name,
            Self::Material(field) => field.output().name,
        }
    }

    pub fn is_default(self) -> bool {
        match self {
            Self::Cell(field) => field.output().is_default,
            Self::Material(field) => field.output().is_default,
        }
    }
}

pub fn solve(closure: &Closure, cell: Cell<'_>, outputs: &[Output]) -> Solved {
    let (found, materials) = (closure.equilibrium(cell), closure.names().len());
    let mut numbers = Vec::with_capacity(outputs.len() * materials);
    for &output in outputs {
        match output {
            Output::Cell(field) => numbers.push(found.get(field)),
            Output::Material(field) => {
                numbers.extend((0..materials).map(|material| found.of_material(field, material)));
            }
        }
    }
    Solved { status: found.solution().status, evaluations: found.solution().evaluations, numbers }
}

/// `row` is that of [`admits`]. It is solved as a batch of one cell, since [`Conserved::to_primitive`]
/// rounds otherwise than a batch, and the cell must have the bits that it has in an array.
pub fn solve_conserved(
    closure: &Closure,
    row: &[f64],
    [p, t]: &[f64; 2],
    outputs: &[Output],
) -> Option<Solved> {
    let column = |number| Column::from(slice::from_ref(number));
    let (densities, [x, y, z, energy]) = row.split_last_chunk()?;
    let cell = Cells::conserved(
        densities.iter().map(column).collect(),
        &[x, y, z].map(column),
        column(energy),
    );

    let width =
        |output: &Output| if matches!(output, Output::Cell(_)) { 1 } else { densities.len() };
    let mut numbers = vec![f64::NAN; outputs.iter().map(width).sum()];
    let (mut status, mut evaluations) = ([Status::Ok], [0]);
    let mut answers =
        Answers::new().with_statuses(&mut status[..]).with_evaluations(&mut evaluations[..]);
    let mut columns = numbers.chunks_mut(1).map(ColumnMut::from);
    for &output in outputs {
        if let Output::Cell(field) = output {
            let column = columns.next()?;
            answers = answers.with(field, column);
        }
    }
    for &output in outputs {
        if let Output::Material(field) = output {
            let matrix = columns.by_ref().take(densities.len()).collect();
            answers = answers.with_materials(field, matrix);
        }
    }
    closure.solve_batch(cell.with_guess(column(p), column(t)), answers).ok()?;
    Some(Solved { status: status[0], evaluations: evaluations[0], numbers })
}

fn conserved(row: &[f64]) -> Option<Conserved<'_>> {
    let (partial_densities, [momentum @ .., total_energy]) = row.split_last_chunk::<4>()?;
    Some(Conserved { partial_densities, momentum, total_energy: *total_energy })
}
