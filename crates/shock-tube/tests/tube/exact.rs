//! The exact Riemann solution for two stiffened or ideal gases. It shares no code with the program.

/// A uniform state of a gas whose isentropes are P + p_inf ∝ ρ^γ.
#[derive(Clone, Copy)]
pub struct Gas {
    pub gamma: f64,
    pub p_inf: f64,
    pub rho: f64,
    pub u: f64,
    pub p: f64,
}

impl Gas {
    /// At rest, from its heat capacities.
    pub fn at(p: f64, t: f64, [cp, cv, p_inf]: [f64; 3]) -> Self {
        let (gamma, rho) = (cp / cv, (p + p_inf) / ((cp - cv) * t));
        Self { gamma, p_inf, rho, u: 0.0, p }
    }

    fn sound_speed(self) -> f64 {
        (self.gamma * (self.p + self.p_inf) / self.rho).sqrt()
    }

    fn mirrored(self) -> Self {
        Self { u: -self.u, ..self }
    }

    /// The state at pressure `p` behind a wave that runs to the right into this one.
    fn behind(self, p: f64) -> Self {
        let (gamma, ratio) = (self.gamma, (p + self.p_inf) / (self.p + self.p_inf));
        if p > self.p {
            let mu = (gamma - 1.0) / (gamma + 1.0);
            let rho = self.rho * (ratio + mu) / (mu * ratio + 1.0);
            let u = self.u + ((p - self.p) * (1.0 / self.rho - 1.0 / rho)).sqrt();
            Self { rho, u, p, ..self }
        } else {
            let thinner = Self { rho: self.rho * ratio.powf(1.0 / gamma), p, ..self };
            let u = self.u + 2.0 * (thinner.sound_speed() - self.sound_speed()) / (gamma - 1.0);
            Self { u, ..thinner }
        }
    }

    /// The state at x/t = `speed` in the wave that takes this one to pressure `p`.
    fn in_wave(self, p: f64, speed: f64) -> Self {
        if p > self.p {
            let star = self.behind(p);
            let shock = (star.rho * star.u - self.rho * self.u) / (star.rho - self.rho);
            if speed < shock { star } else { self }
        } else {
            let characteristic = |gas: Self| gas.u + gas.sound_speed();
            self.behind(root(p, self.p, |p| characteristic(self.behind(p)) - speed))
        }
    }
}

/// The pressure and velocity at the contact.
pub fn contact([left, right]: [Gas; 2]) -> (f64, f64) {
    let gap = |p| right.behind(p).u + left.mirrored().behind(p).u;
    let p = root(0.0, 1e3 * left.p.max(right.p), gap);
    (p, right.behind(p).u)
}

/// The solution, as a function of x/t.
pub fn solve(sides @ [left, right]: [Gas; 2]) -> impl Fn(f64) -> Gas {
    let (p, u) = contact(sides);
    move |speed| {
        if speed < u {
            left.mirrored().in_wave(p, -speed).mirrored()
        } else {
            right.in_wave(p, speed)
        }
    }
}

/// The root of a rising function, or the end nearest to it.
fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..80 {
        let middle = 0.5 * (low + high);
        *if function(middle) < 0.0 { &mut low } else { &mut high } = middle;
    }
    low
}

#[test]
fn gives_the_known_answer_to_sods_problem() {
    let gas = |rho, p| Gas { gamma: 1.4, p_inf: 0.0, rho, u: 0.0, p };
    let sides = [gas(1.0, 1.0), gas(0.125, 0.1)];
    let ((p, u), at) = (contact(sides), solve(sides));
    let found = [p, u, at(0.9).rho, at(1.752).rho, at(1.753).rho, at(-1.2).rho];
    for (found, known) in found.into_iter().zip([0.30313, 0.92745, 0.42632, 0.26557, 0.125, 1.0]) {
        assert!((found - known).abs() < 1e-5, "{found} is not {known}");
    }
    // In the fan, u = 2 (c₀ + x/t)/(γ + 1).
    assert!((at(-0.5).u - (1.4_f64.sqrt() - 0.5) / 1.2).abs() < 1e-12);
}
