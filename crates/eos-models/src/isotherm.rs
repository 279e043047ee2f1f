//! What several models compute from the volume alone.

/// A model's reference isotherm at one volume: the cold curve, unless the model says otherwise.
pub(crate) struct Isotherm {
    pub e: f64,
    pub pressure: f64,
    pub dp_dtau: f64,
}
