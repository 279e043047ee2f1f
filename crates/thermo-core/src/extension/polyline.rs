//! A function of density that is linear between its nodes, and never falls.

/// The first node is at zero density, and the last segment goes on for ever.
pub(super) struct Polyline {
    pub densities: Vec<f64>,
    pub values: Vec<f64>,
}

impl Polyline {
    /// The segment that holds `rho`, by its first node.
    pub fn segment(&self, rho: f64) -> usize {
        self.densities[1..self.densities.len() - 1].partition_point(|&node| node <= rho)
    }

    pub fn slope(&self, i: usize) -> f64 {
        (self.values[i + 1] - self.values[i]) / (self.densities[i + 1] - self.densities[i])
    }

    /// The value at `tau`, and its slope in τ.
    pub fn at(&self, tau: f64) -> (f64, f64) {
        let rho = 1.0 / tau;
        let i = self.segment(rho);
        (self.values[i] + self.slope(i) * (rho - self.densities[i]), -self.slope(i) * rho * rho)
    }

    /// The least volume with this `value`; infinite if it is below them all.
    pub fn volume(&self, value: f64) -> f64 {
        if value < self.values[0] {
            return f64::INFINITY;
        }
        let i = self.values[1..self.values.len() - 1].partition_point(|&node| node <= value);
        let rise = value - self.values[i];
        1.0 / (self.densities[i] + if rise > 0.0 { rise / self.slope(i) } else { 0.0 })
    }
}
