//! The closure, on flat arrays. Whatever takes time runs without the interpreter's lock.

use std::fmt::Display;
use std::path::PathBuf;

use pte_closure::{
    Answers, Cells, Column, Conserved, Field, LoadError, LoadErrorKind, MaterialField, MatrixMut,
};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::buffer::Flat;

pyo3::create_exception!(
    pte,
    MaterialsError,
    PyValueError,
    "The materials, one of their tables, or a closure's bytes are not valid."
);

type Numbers = Flat<f64>;

#[pyclass(frozen, module = "pte._native")]
pub struct Closure(pte_closure::Closure);

#[pymethods]
impl Closure {
    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        load(py, || pte_closure::Closure::from_file(path))
    }

    #[staticmethod]
    fn from_string(py: Python<'_>, text: &str, folder: PathBuf) -> PyResult<Self> {
        load(py, || pte_closure::Closure::from_toml(text, folder))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        load(py, || pte_closure::Closure::from_bytes(bytes))
    }

    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    fn with_threads(&self, count: usize) -> PyResult<Self> {
        self.0.clone().with_threads(count).map(Self).map_err(value_error)
    }

    fn with_method(&self, name: &str) -> PyResult<Self> {
        Ok(Self(self.0.clone().with_method(name.parse().map_err(value_error)?)))
    }

    fn with_floor(&self, temperature: f64) -> Self {
        Self(self.0.clone().with_floor(temperature))
    }

    fn names(&self) -> Vec<String> {
        self.0.names().to_vec()
    }

    fn units(&self) -> &'static str {
        self.0.units().name()
    }

    fn threads(&self) -> usize {
        self.0.solver().threads()
    }

    /// `columns` are the two guesses, a mass fraction for each material and the `given` pair; or without
    /// `given`, the guesses, the partial densities, the momentum and the total energy.
    fn solve(
        &self,
        py: Python<'_>,
        given: Option<&str>,
        columns: Vec<Numbers>,
        mut outputs: Vec<(String, Vec<Numbers>)>,
        mut status: Flat<i32>,
        mut evaluations: Option<Flat<u32>>,
    ) -> PyResult<()> {
        let columns: Vec<Column<'_>> = columns.iter().map(Flat::column).collect::<PyResult<_>>()?;
        let Some(([p, t, amounts @ ..], rest)) = columns.split_at_checked(2 + self.0.names().len())
        else {
            return Err(wrong_columns());
        };
        let amounts = amounts.iter().copied().collect();
        let cells = match (given, rest) {
            (Some(given), &[first, second]) => {
                Cells::given(given.parse().map_err(value_error)?, first, second, amounts)
            }
            (None, [momentum @ .., energy]) => Cells::conserved(amounts, momentum, *energy),
            _ => return Err(wrong_columns()),
        };

        let mut answers = Answers::new().with_status_codes(status.column_mut()?);
        if let Some(evaluations) = &mut evaluations {
            answers = answers.with_evaluations(evaluations.column_mut()?);
        }
        for (name, arrays) in &mut outputs {
            answers = ask(answers, name, arrays)?;
        }
        let summary = py.detach(|| self.0.solve_batch(cells.with_guess(*p, *t), answers));
        summary.map(drop).map_err(value_error)
    }

    /// `columns` are a mass fraction for each material, τ and e.
    fn is_admissible(
        &self,
        py: Python<'_>,
        columns: Vec<Numbers>,
        mut answer: Flat<u8>,
    ) -> PyResult<()> {
        for_each_row(py, &columns, &mut answer, |row| match row {
            [fractions @ .., tau, e] => {
                u8::from(self.0.is_admissible(*tau, *e, fractions) == Ok(true))
            }
            _ => 0,
        })
    }

    /// `columns` are the partial densities, three components of momentum and the total energy.
    fn admits(&self, py: Python<'_>, columns: Vec<Numbers>, mut answer: Flat<u8>) -> PyResult<()> {
        for_each_row(py, &columns, &mut answer, |row| {
            u8::from(conserved(row).is_some_and(|state| self.0.admits(state) == Ok(true)))
        })
    }

    /// `columns` are those of `admits` for the state, and then for the update.
    fn limit(&self, py: Python<'_>, columns: Vec<Numbers>, mut share: Numbers) -> PyResult<()> {
        for_each_row(py, &columns, &mut share, |row| {
            let (state, update) = row.split_at(row.len() / 2);
            let pair = conserved(state).zip(conserved(update));
            let share = pair.and_then(|(state, update)| self.0.limit(state, update).ok());
            share.unwrap_or(f64::NAN)
        })
    }
}

/// Adds the output of this `name` to `answers`.
fn ask<'a>(answers: Answers<'a>, name: &str, arrays: &'a mut [Numbers]) -> PyResult<Answers<'a>> {
    let per_material = match name {
        "alpha" => Some(MaterialField::VolumeFraction),
        "material_rho" => Some(MaterialField::Density),
        "material_e" => Some(MaterialField::Energy),
        _ => None,
    };
    if let Some(field) = per_material {
        let matrix: PyResult<MatrixMut<'a>> = arrays.iter_mut().map(Flat::column_mut).collect();
        return Ok(answers.with_materials(field, matrix?));
    }
    let field = match name {
        "P" => Field::Pressure,
        "T" => Field::Temperature,
        "tau" => Field::Volume,
        "e" => Field::Energy,
        "c" => Field::SoundSpeed,
        "cv" => Field::Cv,
        "cp" => Field::Cp,
        "gruneisen" => Field::Gruneisen,
        "floor_energy" => Field::FloorEnergy,
        "floor_volume" => Field::FloorVolume,
        _ => return Err(value_error(format_args!("no output is called `{name}`"))),
    };
    let array = arrays.first_mut().ok_or_else(wrong_columns)?;
    Ok(answers.with(field, array.column_mut()?))
}

/// Writes to `output` what `value` makes of each cell's numbers.
fn for_each_row<T: Send>(
    py: Python<'_>,
    columns: &[Numbers],
    output: &mut Flat<T>,
    value: impl Fn(&[f64]) -> T + Sync,
) -> PyResult<()>
where
    Flat<T>: Send,
{
    let mut row = vec![0.0; columns.len()];
    py.detach(|| {
        output.fill(|cell| {
            for (number, column) in row.iter_mut().zip(columns) {
                *number = column.get(cell);
            }
            value(&row)
        })
    })
}

fn conserved(row: &[f64]) -> Option<Conserved<'_>> {
    let (partial_densities, [momentum @ .., total_energy]) = row.split_last_chunk::<4>()?;
    Some(Conserved { partial_densities, momentum, total_energy: *total_energy })
}

fn load(
    py: Python<'_>,
    read: impl FnOnce() -> Result<pte_closure::Closure, LoadError> + Send,
) -> PyResult<Closure> {
    py.detach(read).map(Closure).map_err(|error| {
        let code = match error.kind() {
            LoadErrorKind::Io(cause) => cause.raw_os_error(),
            _ => None,
        };
        match code {
            // Given the system's code, OSError becomes the subclass for it, such as FileNotFoundError.
            Some(code) => PyOSError::new_err((code, error.to_string())),
            None => MaterialsError::new_err(error.to_string()),
        }
    })
}

pub fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

fn wrong_columns() -> PyErr {
    value_error("the number of arrays is wrong")
}
