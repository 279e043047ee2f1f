//! Seeded cells with known answers, and the materials and tables of the paper's five trials.
//!
//! A seed gives the same bits on every processor.
//!
//! ```
//! use pte_bench::workloads::{Domain, TRIALS, Workload};
//! use pte_solvers::Solver;
//!
//! let mixture = TRIALS[1].models();
//! let cells = Workload::warm(&mixture, Domain::WARM, 100, 7)?;
//! let solution = Solver::new(mixture).solve(cells.cell(0));
//! assert!((solution.pressure / cells.p_true[0] - 1.0).abs() < 1e-8);
//! # Ok::<(), pte_bench::BenchError>(())
//! ```

mod random;
mod setup;
mod workload;

pub use setup::{Domain, Preset, Setup, TRIALS};
pub use workload::Workload;
