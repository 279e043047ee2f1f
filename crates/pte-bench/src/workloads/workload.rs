//! Cells made forwards from a pressure, a temperature and mass fractions.

use pte_solvers::Cell;
use thermo_core::{Interval, Mixture};

use super::Domain;
use super::random::Random;
use crate::BenchError;

/// How far a warm guess may be from the answer, relatively.
const WARM_ERROR: f64 = 0.01;

/// The draws in a row that may miss a mixture's range before it counts as having no state in the box.
const MAX_DRAWS: usize = 1000;

/// Cells with guesses and known answers, as columns.
///
/// P and T are log-uniform on the box, and the fractions uniform on the simplex. τ and e come from
/// the mixture itself, so from its tables if it has them. A draw outside its range is made again.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Workload {
    /// The number of materials.
    pub materials: usize,
    /// Each cell's specific volume.
    pub tau: Vec<f64>,
    /// Each cell's specific energy.
    pub e: Vec<f64>,
    /// The mass fractions, cell-major.
    pub fractions: Vec<f64>,
    /// The pressures to start from.
    pub p_guess: Vec<f64>,
    /// The temperatures to start from.
    pub t_guess: Vec<f64>,
    /// The pressures that the cells were made from, for scoring only.
    pub p_true: Vec<f64>,
    /// The temperatures that the cells were made from, for scoring only.
    pub t_true: Vec<f64>,
}

impl Workload {
    /// As in the paper's trials: each guess is another draw from the box.
    pub fn cold(
        mixture: &Mixture,
        domain: Domain,
        count: usize,
        seed: u32,
    ) -> Result<Self, BenchError> {
        Self::draw(mixture, domain, count, seed, |random, _| random.point(domain))
    }

    /// As in a flow solver: each guess is within 1% of the answer. The usual box is [`Domain::WARM`].
    pub fn warm(
        mixture: &Mixture,
        domain: Domain,
        count: usize,
        seed: u32,
    ) -> Result<Self, BenchError> {
        Self::draw(mixture, domain, count, seed, |random, truth| {
            truth.map(|x| x * (1.0 + WARM_ERROR * (2.0 * random.uniform() - 1.0)))
        })
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        self.tau.len()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.tau.is_empty()
    }

    /// One cell with its guess.
    ///
    /// # Panics
    ///
    /// If there is no such cell.
    #[inline]
    pub fn cell(&self, index: usize) -> Cell<'_> {
        Cell::new(self.tau[index], self.e[index], self.fractions_of(index))
            .with_guess(self.p_guess[index], self.t_guess[index])
    }

    #[inline]
    pub(crate) fn fractions_of(&self, index: usize) -> &[f64] {
        &self.fractions[index * self.materials..][..self.materials]
    }

    pub(crate) fn push(
        &mut self,
        [tau, e]: [f64; 2],
        fractions: &[f64],
        guess: [f64; 2],
        truth: [f64; 2],
    ) {
        self.materials = fractions.len();
        self.tau.push(tau);
        self.e.push(e);
        self.fractions.extend_from_slice(fractions);
        self.p_guess.push(guess[0]);
        self.t_guess.push(guess[1]);
        self.p_true.push(truth[0]);
        self.t_true.push(truth[1]);
    }

    fn draw(
        mixture: &Mixture,
        domain: Domain,
        count: usize,
        seed: u32,
        guess: impl Fn(&mut Random, [f64; 2]) -> [f64; 2],
    ) -> Result<Self, BenchError> {
        let is_valid = |Interval { min, max }| 0.0 < min && min <= max && max.is_finite();
        if !(is_valid(domain.pressures) && is_valid(domain.temperatures)) {
            return Err(BenchError::InvalidDomain);
        }
        let materials = mixture.materials().len();
        let mut workload = Self { materials, ..Self::default() };
        let (mut random, mut fractions, mut misses) = (Random::new(seed), vec![0.0; materials], 0);
        while workload.len() < count {
            let truth @ [p, t] = random.point(domain);
            random.simplex(&mut fractions);
            match mixture.at_pressure(p, t, &fractions) {
                Ok(state) => {
                    workload.push(
                        [state.tau, state.e],
                        &fractions,
                        guess(&mut random, truth),
                        truth,
                    );
                    misses = 0;
                }
                Err(error) if misses == MAX_DRAWS => return Err(error.into()),
                Err(_) => misses += 1,
            }
        }
        Ok(workload)
    }
}
