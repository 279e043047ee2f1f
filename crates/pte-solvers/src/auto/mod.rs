//! The fast part of `auto`: Newton's method on P, T and the volume of each (τ, T) material.
//!
//! [`step`] has the mathematics of one cell. [`one`] and [`block`] drive it for a cell and for a block
//! of cells, to the same bits. A cell that it does not settle goes to the bracketed search.

pub(crate) mod block;
pub(crate) mod one;
mod plan;
mod seeds;
mod step;

pub(crate) use plan::{Plan, Profile};
