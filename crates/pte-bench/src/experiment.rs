//! The paper's twelve experiments, as data.

use crate::workloads::Preset::{Copper, Ideal, Products, Reactants, Stiffened};
use crate::workloads::{Domain, Setup, TRIALS};

/// One of the paper's experiments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Experiment {
    name: &'static str,
    setup: Setup<'static>,
    pub(crate) design: Design,
}

/// Which cells an experiment solves, and from which guesses. A point is P in GPa and T in K.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Design {
    /// Random cells from random guesses.
    Trial,
    /// From the first material alone at `left` to the second alone at `right`, each cell starting
    /// from the answer before it.
    Transition { left: [f64; 2], right: [f64; 2] },
    /// One cell from every node of the table.
    Grid { truth: [f64; 2], fractions: &'static [f64] },
}

const TRANSITION_DOMAIN: Domain = Domain::new([1e-8, 100.0], [1e-3, 5e4]);
const DAVIS_GRID_DOMAIN: Domain = Domain::new([1e-8, 500.0], [1e-3, 3e4]);
const ATMOSPHERE: f64 = 1.01e-4;

impl Experiment {
    /// Five random trials, three two-state transitions and four grid tests, in the paper's order.
    pub const ALL: &[Self] = &[
        Self::new("trial1", TRIALS[0], Design::Trial),
        Self::new("trial2", TRIALS[1], Design::Trial),
        Self::new("trial3", TRIALS[2], Design::Trial),
        Self::new("trial4", TRIALS[3], Design::Trial),
        Self::new("trial5", TRIALS[4], Design::Trial),
        Self::new(
            "transition1",
            Setup::new(&[Stiffened, Ideal], TRANSITION_DOMAIN),
            Design::Transition { left: [ATMOSPHERE, 1000.0], right: [ATMOSPHERE, 300.0] },
        ),
        Self::new(
            "transition2",
            Setup::new(&[Copper, Ideal], TRANSITION_DOMAIN),
            Design::Transition { left: [ATMOSPHERE, 300.0], right: [1.0, 1500.0] },
        ),
        Self::new(
            "transition3",
            Setup::new(&[Reactants, Products], TRANSITION_DOMAIN),
            Design::Transition { left: [ATMOSPHERE, 300.0], right: [50.0, 4500.0] },
        ),
        Self::new("grid1", TRIALS[0], Design::Grid { truth: [45.0, 0.15], fractions: &[0.5, 0.5] }),
        Self::new("grid2", TRIALS[0], Design::Grid { truth: [1e-4, 2e4], fractions: &[0.5, 0.5] }),
        Self::new(
            "grid3",
            Setup::new(TRIALS[2].materials, DAVIS_GRID_DOMAIN),
            Design::Grid { truth: [45.0, 3000.0], fractions: &[0.05, 0.05, 0.2, 0.05, 0.65] },
        ),
        Self::new(
            "grid4",
            Setup::new(&[Reactants, Products], DAVIS_GRID_DOMAIN),
            Design::Grid { truth: [1.6, 1200.0], fractions: &[0.3, 0.7] },
        ),
    ];

    const fn new(name: &'static str, setup: Setup<'static>, design: Design) -> Self {
        Self { name, setup, design }
    }

    /// The experiment with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|experiment| experiment.name == name)
    }

    /// `trial1` to `trial5`, `transition1` to `transition3`, or `grid1` to `grid4`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its materials, and the box of its tables.
    pub fn setup(&self) -> Setup<'static> {
        self.setup
    }

    /// Whether it has a Davis material, whose parameters are not the paper's.
    pub(crate) fn has_davis(&self) -> bool {
        self.setup.materials.iter().any(|preset| matches!(preset, Reactants | Products))
    }

    /// Its name and materials.
    pub(crate) fn title(&self) -> String {
        let names: Vec<_> = self.setup.materials.iter().map(|preset| preset.name()).collect();
        format!("{}: {}", self.name, names.join(", "))
    }
}
