//! The choice between boiling and tension.

/// What takes the place of the loops of a ρ-T table's vapour dome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phases {
    /// Condensed matter and vapour coexist at the equal-area pressure, which is always positive.
    #[default]
    Equilibrium,
    /// Condensed matter stays on its metastable branch, negative pressures included, down to the
    /// spinodal. Stretched further it has failed, and keeps the spinodal's pressure.
    Tension,
}
