//! Why a material cannot be extended.

/// Why a material cannot be extended.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ExtensionError {
    /// The least pressure is positive, or not a number.
    #[error("the least pressure is {0:?}, but must be finite, and zero or negative")]
    LeastPressure(f64),
    /// The material has no stable state to continue from at this temperature.
    #[error("the material cannot be extended: it has no stable states to go on from at {0:?} K")]
    NoStates(f64),
}
