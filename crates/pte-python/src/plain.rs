//! Reads one cell's numbers from plain Python objects. Anything else gives `None`, and never an error.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

/// What it takes to recognise a plain input.
pub struct Plain {
    pub materials: Vec<Py<PyString>>,
    array_type: Py<PyAny>,
    scalar_type: Py<PyAny>,
    double: Py<PyAny>,
}

impl Plain {
    pub fn new(numpy: &Bound<'_, PyModule>, materials: &[String]) -> PyResult<Self> {
        let scalar_type = numpy.getattr("float64")?;
        Ok(Self {
            materials: materials
                .iter()
                .map(|name| PyString::intern(numpy.py(), name).unbind())
                .collect(),
            array_type: numpy.getattr("ndarray")?.unbind(),
            double: numpy.call_method1("dtype", (&scalar_type,))?.unbind(),
            scalar_type: scalar_type.unbind(),
        })
    }

    /// From a float, an integer, or an array without axes such as one cell's answer.
    pub fn number(&self, value: &Bound<'_, PyAny>) -> Option<f64> {
        let is_plain = value.is_exact_instance_of::<PyFloat>()
            || value.is_exact_instance_of::<PyInt>()
            || value.get_type().is(&self.scalar_type)
            || self.axes_of_doubles(value) == Some(0);
        is_plain.then(|| value.extract().ok())?
    }

    /// Adds each material's amount to `row`, from a dict by name, or from a list, tuple or array.
    pub fn amounts(&self, amounts: &Bound<'_, PyAny>, row: &mut Vec<f64>) -> Option<()> {
        if let Ok(by_name) = amounts.cast_exact::<PyDict>() {
            let mut known = 0;
            for name in &self.materials {
                let amount = by_name.get_item(name).ok()?;
                known += usize::from(amount.is_some());
                row.push(amount.map_or(Some(0.0), |amount| self.number(&amount))?);
            }
            return (known == by_name.len()).then_some(());
        }
        let is_flat = amounts.is_exact_instance_of::<PyList>()
            || amounts.is_exact_instance_of::<PyTuple>()
            || self.axes_of_doubles(amounts) == Some(1);
        if !is_flat || amounts.len().ok()? != self.materials.len() {
            return None;
        }
        for index in 0..self.materials.len() {
            row.push(self.number(&amounts.get_item(index).ok()?)?);
        }
        Some(())
    }

    /// Like [`amounts`](Self::amounts), but a closure of one material needs none.
    pub fn fractions(&self, fractions: &Bound<'_, PyAny>, row: &mut Vec<f64>) -> Option<()> {
        if fractions.is_none() && self.materials.len() == 1 {
            row.push(1.0);
            return Some(());
        }
        self.amounts(fractions, row)
    }

    /// Adds the partial densities, the momentum and the total energy of a `pte.Conserved`.
    pub fn conserved(&self, state: &Bound<'_, PyAny>, row: &mut Vec<f64>) -> Option<()> {
        let py = state.py();
        self.amounts(&state.getattr(intern!(py, "alpha_rho")).ok()?, row)?;
        for field in [
            intern!(py, "momentum_x"),
            intern!(py, "momentum_y"),
            intern!(py, "momentum_z"),
            intern!(py, "E"),
        ] {
            row.push(self.number(&state.getattr(field).ok()?)?);
        }
        Some(())
    }

    /// The number of axes, if this is an array of doubles and no subclass, which might hold a mask.
    fn axes_of_doubles(&self, value: &Bound<'_, PyAny>) -> Option<usize> {
        let py = value.py();
        let is_doubles = value.get_type().is(&self.array_type)
            && value.getattr(intern!(py, "dtype")).ok()?.is(&self.double);
        is_doubles.then(|| value.getattr(intern!(py, "ndim")).ok()?.extract().ok())?
    }
}
