//! The family of gases whose mixtures have closed forms.

/// τ = RT/(P + p_inf) + covolume and e = cv T + p_inf (τ − covolume) + q.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GasLaw {
    /// The specific gas constant R.
    pub gas_constant: f64,
    /// The heat capacity at constant volume.
    pub cv: f64,
    /// The stiffening pressure.
    pub p_inf: f64,
    /// The reference energy.
    pub q: f64,
    /// The volume at infinite pressure.
    pub covolume: f64,
}
