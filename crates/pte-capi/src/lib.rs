//! The C interface of the pte closure, on which the Fortran module stands too.
//!
//! `cargo xtask install --prefix DIR` installs it, and `include/pte.h`, which cbindgen writes from
//! this crate, is its reference. No struct ever changes: a batch names its arrays by number, and the
//! answers for one cell have room to spare.
//!
//! ```c
#![doc = include_str!("../examples/client.c")]
//! ```

// The whole crate is the C boundary. The header states once what every pointer must be.
#![allow(unsafe_code, clippy::missing_safety_doc)]
// The names are those of the header.
#![allow(non_camel_case_types, non_snake_case)]

mod batch;
mod cell;
mod closure;
mod error;
mod pointer;
mod quantity;
mod status;
mod strided;
#[cfg(test)]
mod tests;

pub use batch::*;
pub use cell::*;
pub use closure::*;
pub use error::*;
pub use quantity::*;
pub use status::*;
