//! The rational table of Clayton, McConnell and Solomon, on a pressure-temperature grid.

mod interpolant;
mod material;
mod table;
mod vector;

pub use table::PressureTable;
