//! The mixture's identities, against finite differences.

use thermo_core::{Interval, Material, Mixture, PressureEos, PressureState, State};

use crate::assert_close;
use crate::draw::{Cell, Draw, combine};

/// The central difference of `f` in the logarithm of its argument, at 1.
fn log_slope(f: impl Fn(f64) -> f64) -> f64 {
    (f(1.0 + 1e-5) - f(1.0 - 1e-5)) / 2e-5
}

fn cells(seed: u64) -> impl Iterator<Item = Cell> {
    let mut draw = Draw::new(seed);
    (0..400).map(move |_| draw.cell())
}

impl Cell {
    /// The state with the pressure and temperature scaled by these factors.
    fn scaled(&self, p: f64, t: f64) -> State {
        self.mixture
            .at_pressure(p * self.state.pressure, t * self.state.temperature, &self.fractions)
            .unwrap()
    }

    /// The state with the volume and temperature scaled by these factors.
    fn strained(&self, tau: f64, t: f64) -> State {
        self.mixture
            .at_volume(tau * self.state.tau, t * self.state.temperature, &self.fractions)
            .unwrap()
    }

    fn entropy(&self, state: State) -> f64 {
        self.mixture.entropy(&state, &self.fractions).unwrap().unwrap()
    }

    fn gibbs(&self, state: State) -> f64 {
        self.mixture.gibbs_energy(&state, &self.fractions).unwrap().unwrap()
    }
}

#[track_caller]
fn assert_agree(ours: f64, difference: f64) {
    assert_close(ours, difference, 1e-5 * ours.abs() + 1e-9);
}

#[test]
fn mixture_derivatives_match_finite_differences() {
    for cell in cells(1) {
        let state = cell.state;
        let (p, t, tau) = (state.pressure, state.temperature, state.tau);
        assert_agree(state.cp() * t, log_slope(|x| cell.scaled(1.0, x).enthalpy()));
        assert_agree(state.expansivity() * t, log_slope(|x| cell.scaled(1.0, x).tau) / tau);
        assert_agree(
            state.isothermal_compressibility() * p,
            -log_slope(|x| cell.scaled(x, 1.0).tau) / tau,
        );
        assert_agree(state.cv() * t, log_slope(|x| cell.strained(1.0, x).e));
        assert_agree(
            state.gruneisen() * state.cv() * t,
            tau * log_slope(|x| cell.strained(1.0, x).pressure),
        );

        // Along an isentrope T goes as τ^−Γ, and the pressure's slope there is B_s.
        let isentrope = |x: f64| cell.strained(x.powf(0.01), x.powf(-0.01 * state.gruneisen()));
        assert_close(t * log_slope(|x| cell.entropy(isentrope(x))), 0.0, 1e-8);
        assert_agree(
            state.sound_speed().powi(2),
            -100.0 * tau * log_slope(|x| isentrope(x).pressure),
        );
    }
}

#[test]
fn mixture_derivatives_are_averages_of_the_materials() {
    for Cell { mixture, fractions, state } in cells(2) {
        let shares = mixture.material_states(&state, &fractions).unwrap();
        let [mut cp, mut beta, mut k_t, mut entropy] = [0.0; 4];
        for ((material, y), share) in mixture.materials().iter().zip(&fractions).zip(shares) {
            let own = material.at_pressure(state.pressure, state.temperature).unwrap();
            cp += y * own.cp();
            beta += share.volume_fraction * own.expansivity();
            k_t += share.volume_fraction * own.isothermal_compressibility();
            entropy += y * material.entropy(&own).unwrap();
        }
        let ratio = 1.0 - beta * beta * state.tau * state.temperature / (cp * k_t);
        for (ours, exact) in [
            (state.cp(), cp),
            (state.expansivity(), beta),
            (state.isothermal_compressibility(), k_t),
            (state.cv(), ratio * cp),
            (1.0 / state.isentropic_bulk_modulus(), ratio * k_t),
            (state.gruneisen(), beta * state.tau / (ratio * cp * k_t)),
        ] {
            assert_close(ours, exact, 1e-9 * exact.abs());
        }
        assert_close(mixture.entropy(&state, &fractions).unwrap().unwrap(), entropy, 1e-12);
    }
}

#[test]
fn gibbs_energy_is_the_potential() {
    for cell in cells(3) {
        let state = cell.state;
        assert_agree(state.pressure * state.tau, log_slope(|x| cell.gibbs(cell.scaled(x, 1.0))));
        assert_agree(
            -state.temperature * cell.entropy(state),
            log_slope(|x| cell.gibbs(cell.scaled(1.0, x))),
        );
    }
}

/// T ds = de + P dτ − Σ G dY, along a path that changes P, T and Y at once.
#[test]
fn gibbs_identity_holds_with_changing_fractions() {
    let mut draw = Draw::new(4);
    for Cell { mixture, fractions, state } in cells(5) {
        let (p, t) = (state.pressure, state.temperature);
        let weights: Vec<f64> = fractions.iter().map(|_| draw.share()).collect();
        let mean: f64 = fractions.iter().zip(&weights).map(|(y, weight)| y * weight).sum();
        let dy: Vec<f64> =
            fractions.iter().zip(&weights).map(|(y, weight)| y * (weight - mean)).collect();
        let heating = 2.0 * draw.share() - 1.0;
        let path = |x: f64| {
            let fractions = combine(1.0, &fractions, x - 1.0, &dy);
            let state = mixture.at_pressure(p * x, t * x.powf(heating), &fractions).unwrap();
            (state, mixture.entropy(&state, &fractions).unwrap().unwrap())
        };
        let gibbs = |material: &Material| {
            let own = material.at_pressure(p, t).unwrap();
            own.enthalpy() - t * material.entropy(&own).unwrap()
        };
        let exchange: f64 =
            mixture.materials().iter().zip(&dy).map(|(material, dy)| gibbs(material) * dy).sum();
        let heat = log_slope(|x| path(x).0.e) + p * log_slope(|x| path(x).0.tau) - exchange;
        assert_close(t * log_slope(|x| path(x).1), heat, 1e-7);
    }
}

/// E is the density and enthalpy residuals as a function of (P, T).
#[test]
fn the_jacobian_has_determinant_rho_cv_kt() {
    for cell in cells(6) {
        let state = cell.state;
        let enthalpy_residual = |trial: State| trial.enthalpy() - trial.pressure * state.tau;
        let determinant = log_slope(|x| cell.scaled(x, 1.0).density())
            * log_slope(|x| enthalpy_residual(cell.scaled(1.0, x)))
            - log_slope(|x| cell.scaled(1.0, x).density())
                * log_slope(|x| enthalpy_residual(cell.scaled(x, 1.0)));
        let exact = state.density() * state.cv() * state.isothermal_compressibility();
        assert_close(determinant / (state.pressure * state.temperature), exact, 1e-4 * exact);
    }
}

#[test]
fn generalized_pressure_inverts_the_volume_and_energy_rises_along_the_isochore() {
    for cell in cells(7) {
        let state = cell.state;
        assert_close(
            cell.strained(1.0, 1.0).pressure,
            state.pressure,
            1e-12 * state.isothermal_bulk_modulus(),
        );
        assert!(
            [1.0, 0.9999, 0.999].map(|x| cell.strained(x, 1.0).pressure).is_sorted_by(|a, b| a < b)
        );
        assert!([1.0, 1.1, 2.0].map(|x| cell.strained(1.0, x).e).is_sorted_by(|a, b| a < b));
    }
}

#[test]
fn entropy_is_unknown_only_if_a_present_material_lacks_it() {
    struct Incomplete;
    impl PressureEos for Incomplete {
        fn at_pressure(&self, p: f64, t: f64) -> PressureState {
            PressureState {
                tau: t / p,
                e: t,
                dtau_dp: -t / (p * p),
                dtau_dt: 1.0 / p,
                de_dp: 0.0,
                de_dt: 1.0,
            }
        }
        fn pressure_range(&self) -> Interval {
            Interval::POSITIVE
        }
    }
    let mixture =
        Mixture::new([eos_models::presets::copper(), Material::from_pressure_eos(Incomplete)]);
    for (fractions, is_known) in [([0.5, 0.5], false), ([1.0, 0.0], true)] {
        let state = mixture.at_pressure(1.0, 300.0, &fractions).unwrap();
        assert_eq!(mixture.entropy(&state, &fractions).unwrap().is_some(), is_known);
        assert_eq!(mixture.gibbs_energy(&state, &fractions).unwrap().is_some(), is_known);
    }
}
