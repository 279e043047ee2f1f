//! The cyclic method of Clayton, McConnell and Solomon, for any two equations in two unknowns.
//!
//! To solve f(x, y) = a and g(x, y) = b, each step
//!
//! 1. takes a Newton step on f along x, and draws the tangent to f's level curve there;
//! 2. takes a Newton step on g along y, and draws the tangent to g's level curve there;
//! 3. moves to where the two tangents cross, or stays if they are parallel.
//!
//! A step costs three evaluations. The order matters: f must depend on x, and g on y. Like Newton's
//! method it converges quadratically near a simple root, and may fail from far away.
//!
//! ```
//! use pte_solvers::cyclic::Cyclic;
//! use pte_solvers::nalgebra::{Matrix2, Vector2};
//!
//! // The circle x² + y² = 25 meets the hyperbola xy = 12 at (4, 3).
//! let mut curves = |at: Vector2<f64>| {
//!     let (x, y) = (at.x, at.y);
//!     (Vector2::new(x * x + y * y, x * y), Matrix2::new(2.0 * x, 2.0 * y, y, x))
//! };
//! let root = Cyclic::new().solve(&mut curves, Vector2::new(25.0, 12.0), Vector2::new(9.0, 1.0))?;
//! assert!((root.point - Vector2::new(4.0, 3.0)).norm() < 1e-10);
//! # Ok::<(), pte_solvers::cyclic::CyclicError>(())
//! ```

mod driver;
mod step;
mod system;

pub use driver::{Cyclic, CyclicError, Root};
pub use step::Step;
pub(crate) use step::{Bounds, step};
pub use system::{Real, Sample, System, Tangent};
