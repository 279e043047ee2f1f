//! What decides the exit status of a command without an error.

/// How a command ended that did its work.
pub enum Outcome {
    Success,
    SomeCellsFailed,
}
