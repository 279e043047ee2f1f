//! The convex limiter: how much of an update keeps a state admissible.

use crate::conserved::PerMaterial;
use crate::kernel::{Probe, find_root};
use crate::math::{larger, smaller};
use crate::zero_curve::ColdEnergy;
use crate::{Conserved, Interval, Invalid, Mixture, shielded};

/// How far inside the admissible set a limited state stays, relative to the terms of Ψ. It is far
/// above their rounding, so the state is admissible however the caller converts it.
const MARGIN: f64 = 1e-12;

/// Why an update could not be limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum LimiterError {
    /// The state is not valid, or the update is not finite or has another shape.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The update needs limiting, but the state before it is not admissible either.
    #[error("the state before the update is at or below the zero-temperature curve")]
    Inadmissible,
}

impl Mixture {
    /// The largest share θ in [0, 1] for which `state` + θ·`update` is admissible.
    ///
    /// The admissible set is convex, so every smaller share is admissible too. It is also open, so θ
    /// stops short of its edge by about 1e-12 of the energies and density involved. Computed as
    /// `state + θ * update`, fused or not, no partial density is negative.
    ///
    /// If the whole update is admissible, the answer is exactly 1 and usually takes no search.
    pub fn limit(&self, state: Conserved<'_>, update: Conserved<'_>) -> Result<f64, LimiterError> {
        shielded(|| {
            let segment = Segment::new(self, state, update)?;
            let most = segment.most_with_mass();
            let at_most = segment.slack(most, true);
            if at_most > 0.0 {
                return Ok(most);
            }
            let at_start = segment.slack(0.0, false);
            if at_start > 0.0 {
                Ok(segment.edge(at_start, most, at_most))
            } else if self.admits(state)? {
                Ok(0.0)
            } else {
                Err(LimiterError::Inadmissible)
            }
        })
    }
}

/// The states from `start` to `start` + `update`.
struct Segment<'a> {
    mixture: &'a Mixture,
    start: Conserved<'a>,
    update: Conserved<'a>,
    start_tau: f64,
}

impl<'a> Segment<'a> {
    fn new(
        mixture: &'a Mixture,
        start: Conserved<'a>,
        update: Conserved<'a>,
    ) -> Result<Self, Invalid> {
        let shape = (mixture.materials().len(), start.momentum.len());
        let fits =
            |state: Conserved<'_>| (state.partial_densities.len(), state.momentum.len()) == shape;
        if !(fits(start) && fits(update)) {
            return Err(Invalid::WrongLength);
        }
        let (start_tau, _) = start.tau_and_e()?;
        let mut changes = update.partial_densities.iter().chain(update.momentum);
        if !(changes.all(|change| change.is_finite()) && update.total_energy.is_finite()) {
            return Err(Invalid::NotFinite);
        }
        Ok(Self { mixture, start, update, start_tau })
    }

    /// The largest share that leaves no partial density negative.
    fn most_with_mass(&self) -> f64 {
        let pairs = self.start.partial_densities.iter().zip(self.update.partial_densities);
        // Rounding the quotient down keeps the exact product, and so the rounded one, within the mass.
        pairs.filter(|&(mass, change)| mass + change < 0.0).fold(1.0, |most, (mass, change)| {
            smaller(most, larger((mass / -change).next_down(), 0.0))
        })
    }

    /// Ψ less its margin. With `sign_only`, a positive result may be only a lower bound.
    fn slack(&self, share: f64, sign_only: bool) -> f64 {
        let (start, update) = (self.start, self.update);
        let mut masses = PerMaterial::from_slice(start.partial_densities);
        let mut momentum = [0.0; 3];
        for (mass, change) in masses.iter_mut().zip(update.partial_densities) {
            *mass += share * change;
        }
        for (moved, (component, change)) in
            momentum.iter_mut().zip(start.momentum.iter().zip(update.momentum))
        {
            *moved = component + share * change;
        }
        let total_energy = start.total_energy + share * update.total_energy;
        let state = Conserved { partial_densities: &masses, momentum: &momentum, total_energy };
        let (tau, e) = match state.tau_and_e() {
            Ok((tau, e)) if MARGIN * tau < self.start_tau => (tau, e),
            _ => return f64::NEG_INFINITY,
        };

        // The cold energy is taken at a slightly smaller volume, to keep clear of a covolume too.
        let pressed = tau * (1.0 - 0.5 * MARGIN);
        let magnitude = (start.total_energy.abs() + total_energy.abs()) * tau + e.abs();
        let slack = |cold: ColdEnergy| (e - cold.e - MARGIN * (magnitude + cold.magnitude)) / tau;
        match self.mixture.cold_bound(pressed, &masses, tau) {
            Some(bound) if bound.is_exact || sign_only && slack(bound) > 0.0 => slack(bound),
            _ => {
                masses.iter_mut().for_each(|mass| *mass *= tau);
                self.mixture.cold_search(pressed, &masses).map_or(f64::NEG_INFINITY, slack)
            }
        }
    }

    /// The last share with a positive slack, given the slack at 0 and at a share that has none.
    fn edge(&self, at_start: f64, most: f64, at_most: f64) -> f64 {
        let (mut inside, mut outside) = (0.0, most);
        let mut last = (most, at_most);
        // The slack is concave, so its chord's root is admissible.
        let chord_root = most * at_start / (at_start - at_most);
        let first = if chord_root > 0.0 { chord_root } else { 0.5 * most };
        find_root(Interval::new(0.0, most), first, |share| {
            let slack = self.slack(share, false);
            let step = slack * (last.0 - share) / (slack - last.1);
            let step = if last.1.is_finite() { step } else { f64::NAN };
            last = (share, slack);
            // Overshooting the secant's root a little closes the bracket from both sides.
            let overshoot = 0.25 * MARGIN * share;
            let probe = if slack > 0.0 {
                inside = share;
                Probe::Higher(share + step + overshoot)
            } else {
                outside = share;
                Probe::Lower(share + step - overshoot)
            };
            if outside - inside <= MARGIN * inside { Probe::Found } else { probe }
        });
        inside
    }
}
