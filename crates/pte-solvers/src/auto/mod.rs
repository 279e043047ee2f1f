//! The fast part of `auto`: Newton's method on P, T and the volume of each (τ, T) material.
//!
//! [`step`], [`stride`] and [`follow`] have the mathematics of one cell. [`one`] and [`block`] drive them
//! for a cell and for a block of cells, to the same bits. A cell that they do not settle goes to the bracketed search.

pub(crate) mod block;
mod follow;
pub(crate) mod one;
mod plan;
mod seeds;
mod step;
mod stride;

pub(crate) use plan::{Context, Plan, Profile};
