//! The extension module `pte._native`, behind the Python package in `python/pte`.
//!
//! The package broadcasts and converts the user's arrays, so only flat ones of the right type arrive
//! here. Install it with `pip install ./crates/pte-python`.
//!
//! ```python
#![doc = include_str!("../examples/client.py")]
//! ```

#![cfg(feature = "python")]

mod buffer;
mod closure;

#[pyo3::pymodule(name = "_native")]
mod native {
    use pte_closure::Status;
    use pyo3::pyfunction;

    #[pymodule_export]
    use crate::closure::{Closure, MaterialsError};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The code, name and message of every status.
    #[pyfunction]
    fn statuses() -> Vec<(i32, &'static str, String)> {
        let describe = |status: Status| (status.code(), status.name(), status.to_string());
        (0..100).filter_map(Status::from_code).map(describe).collect()
    }
}
