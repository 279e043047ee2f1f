//! Equation-of-state traits, mixture thermodynamics and the admissible set of the four-equation model.

mod units;

pub use units::{Quantity, Units, UnknownUnits};
