//! The twelve experiments of Clayton, McConnell and Solomon's paper on the pressure-temperature
//! equilibrium closure, with their statistics and figures, and seeded [`workloads`] for benchmarks.
//!
//! ```
//! use pte_bench::{Experiment, Size, Statistic};
//! use pte_solvers::Method;
//!
//! let trial = Experiment::named("trial1").unwrap();
//! let outcome = trial.run(Size::Reduced, |_method| {})?;
//! assert_eq!(outcome.statistic(Statistic::FailureRate, Method::Auto), Some(0.0));
//!
//! let ours = outcome.statistic(Statistic::FailureRate, Method::Newton).unwrap();
//! let papers = trial.published(Statistic::FailureRate, Method::Newton).unwrap();
//! assert!((ours - papers).abs() < 5.0);
//! # Ok::<(), pte_bench::BenchError>(())
//! ```

mod data;
mod error;
mod experiment;
mod figures;
mod files;
mod outcome;
mod published;
mod report;
mod run;
mod statistic;
pub mod workloads;

pub use error::BenchError;
pub use experiment::Experiment;
pub use files::{write_report, write_tables};
pub use outcome::Outcome;
pub use run::{METHODS, Size};
pub use statistic::Statistic;
