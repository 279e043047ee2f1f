//! One cell's answers as the objects that the package gives for arrays: each is an array without axes.

use std::borrow::Cow;

use pte_closure::{Field, MaterialField, Status};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use crate::buffer::Flat;
use crate::row::{Output, Solved};

/// What a solution is to hold beside its status.
#[derive(Clone)]
pub struct Wanted {
    has_evaluations: bool,
    pub outputs: Vec<Output>,
}

/// What it takes to make the results, looked up once.
pub struct Results {
    solution_type: Py<PyAny>,
    statuses_type: Py<PyAny>,
    /// `object.__new__`, which spares the two classes' `__init__`.
    blank: Py<PyAny>,
    array: Py<PyAny>,
    empty: Py<PyAny>,
    /// The code of `ok`. To copy it takes half the time of making it.
    ok: Py<PyAny>,
    status_type: Py<PyAny>,
    count_type: Py<PyAny>,
    /// `(i, ...)` for each number. With the ellipsis an index gives an array, and not a scalar.
    indices: Vec<Py<PyTuple>>,
    cell_names: Vec<Py<PyString>>,
    material_names: Vec<Py<PyString>>,
    default: Wanted,
}

impl Results {
    pub fn new(
        numpy: &Bound<'_, PyModule>,
        solution_type: Bound<'_, PyAny>,
        statuses_type: Bound<'_, PyAny>,
        materials: usize,
    ) -> PyResult<Self> {
        let py = numpy.py();
        let name = |output: Output| PyString::intern(py, output.name()).unbind();
        let index = |index: usize| (index, py.Ellipsis()).into_pyobject(py).map(Bound::unbind);
        let numbers = Field::ALL.len() + MaterialField::ALL.len() * materials;
        let outputs = Output::all().filter(|output| output.is_default()).collect();
        Ok(Self {
            solution_type: solution_type.unbind(),
            statuses_type: statuses_type.unbind(),
            blank: py.get_type::<PyAny>().getattr("__new__")?.unbind(),
            array: numpy.getattr("array")?.unbind(),
            empty: numpy.getattr("empty")?.unbind(),
            ok: numpy.call_method1("array", (Status::Ok.code(), "int32"))?.unbind(),
            status_type: numpy.call_method1("dtype", ("int32",))?.unbind(),
            count_type: numpy.call_method1("dtype", ("uint32",))?.unbind(),
            indices: (0..numbers).map(index).collect::<PyResult<_>>()?,
            cell_names: Field::ALL.iter().copied().map(Output::Cell).map(name).collect(),
            material_names: MaterialField::ALL
                .iter()
                .copied()
                .map(Output::Material)
                .map(name)
                .collect(),
            default: Wanted { has_evaluations: true, outputs },
        })
    }

    /// From `None`, a known name, or a list or tuple of them.
    pub fn wanted(&self, names: &Bound<'_, PyAny>) -> Option<Cow<'_, Wanted>> {
        if names.is_none() {
            return Some(Cow::Borrowed(&self.default));
        } else if names.is_exact_instance_of::<PyString>() {
            return self.wanted(PyTuple::new(names.py(), [names]).ok()?.as_any());
        } else if !names.is_exact_instance_of::<PyList>()
            && !names.is_exact_instance_of::<PyTuple>()
        {
            return None;
        }
        let names: Vec<String> = names.extract().ok()?;
        let is_named = |name: &str| names.iter().any(|named| named == name);
        let outputs: Vec<_> = Output::all().filter(|output| is_named(output.name())).collect();
        let has_evaluations = is_named("evaluations");
        let known = outputs.len() + usize::from(has_evaluations) + usize::from(is_named("status"));
        (known == names.len()).then_some(Cow::Owned(Wanted { has_evaluations, outputs }))
    }

    pub fn array<'py>(
        &self,
        py: Python<'py>,
        value: impl IntoPyObject<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.array.bind(py).call1((value,))
    }

    /// A `pte.Solution`, whose numbers are views of one array.
    pub fn solution<'py>(
        &self,
        py: Python<'py>,
        solved: &Solved,
        wanted: &Wanted,
        materials: &[Py<PyString>],
    ) -> PyResult<Bound<'py, PyAny>> {
        let count = solved.numbers.len();
        let numbers = self.empty.bind(py).call1((count,))?;
        numbers.extract::<Flat<f64>>()?.fill(0..count, |index| solved.numbers[index])?;
        let mut indices = self.indices.iter();
        let mut next_number = || numbers.get_item(indices.next());

        let (array, blank) = (self.array.bind(py), self.blank.bind(py));
        let status = blank.call1((&self.statuses_type,))?;
        let codes = match solved.status {
            Status::Ok => self.ok.bind(py).call_method0(intern!(py, "copy"))?,
            other => array.call1((other.code(), &self.status_type))?,
        };
        status.setattr(intern!(py, "codes"), codes)?;
        let solution = blank.call1((&self.solution_type,))?;
        solution.setattr(intern!(py, "status"), status)?;
        if wanted.has_evaluations {
            let evaluations = array.call1((solved.evaluations, &self.count_type))?;
            solution.setattr(intern!(py, "evaluations"), evaluations)?;
        }
        for &output in &wanted.outputs {
            match output {
                Output::Cell(field) => {
                    solution.setattr(&self.cell_names[field as usize], next_number()?)?
                }
                Output::Material(field) => {
                    let by_name = PyDict::new(py);
                    for name in materials {
                        by_name.set_item(name, next_number()?)?;
                    }
                    solution.setattr(&self.material_names[field as usize], by_name)?;
                }
            }
        }
        Ok(solution)
    }
}
