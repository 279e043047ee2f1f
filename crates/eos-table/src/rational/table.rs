//! A P-T table's nodes, and its value at one point.

use std::sync::Arc;

use thermo_core::kernel::Blend;
use thermo_core::{Declaration, Interval, Material, PressureEos, PressureState, Tension, shielded};

use super::interpolant::{Accumulator, Bounds, Edge, Place};
use crate::error::count_nodes;
use crate::{Axis, TableError};

/// A material tabulated on a pressure-temperature grid. Clones share the data.
///
/// On each isotherm the density is linear in P and the energy is linear in τ; between isotherms τ and
/// e are linear in T. That is continuous, invertible, and exact for ideal and stiffened gases.
#[derive(Clone, Debug, PartialEq)]
pub struct PressureTable {
    pub(super) grid: Arc<Grid>,
    /// By pressure and then temperature, so that a cell's two edges are neighbours.
    pub(super) edges: Arc<[Edge]>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Grid {
    pressures: Axis,
    temperatures: Axis,
    /// 1/ΔT of each interval.
    per_kelvin: Vec<f64>,
}

impl Grid {
    /// The position of the colder edge of the cell that holds a point, and the cell's bounds.
    #[inline(always)]
    pub fn find(&self, p: f64, t: f64) -> (usize, Bounds) {
        let (i, j) = (self.pressures.locate(p), self.temperatures.locate(t));
        let (p, t) = (self.pressures.nodes(), self.temperatures.nodes());
        let bounds = Bounds {
            lowest_p: p[i],
            highest_p: p[i + 1],
            lowest_t: t[j],
            highest_t: t[j + 1],
            per_kelvin: self.per_kelvin[j],
        };
        (i * t.len() + j, bounds)
    }

    /// That position, and the point's place in the cell.
    #[inline(always)]
    pub fn locate(&self, p: f64, t: f64) -> (usize, Place<f64>) {
        let (position, bounds) = self.find(p, t);
        (position, Place::new(p - bounds.lowest_p, t - bounds.lowest_t, bounds.per_kelvin))
    }
}

impl PressureTable {
    /// From the density and energy at each node, isotherm by isotherm: the pressure varies fastest.
    pub fn new(
        pressures: Axis,
        temperatures: Axis,
        densities: &[f64],
        energies: &[f64],
    ) -> Result<Self, TableError> {
        shielded(|| {
            let (p, t) = (pressures.nodes(), temperatures.nodes());
            let expected = count_nodes(p.len(), t.len())?;
            if let Some(found) =
                [densities.len(), energies.len()].into_iter().find(|&len| len != expected)
            {
                return Err(TableError::WrongLength { expected, found });
            }
            if t[0] < 0.0 {
                return Err(TableError::NegativeAxis { quantity: "temperature", value: t[0] });
            }
            let isotherms = || densities.chunks(p.len()).zip(energies.chunks(p.len()));
            for ((rho, e), &temperature) in isotherms().zip(t) {
                check_isotherm(p, temperature, rho, e)?;
            }
            let edge = |position: usize| {
                let (i, j) = (position / t.len(), position % t.len());
                let node = j * p.len() + i;
                let mut edge =
                    Edge { density: densities[node], energy: energies[node], ..Edge::default() };
                if let Some(next_pressure) = p.get(i + 1) {
                    let span = next_pressure - p[i];
                    edge.density_slope = (densities[node + 1] - edge.density).max(0.0) / span;
                    edge.energy_slope =
                        (energies[node + 1] - edge.energy) * densities[node + 1] / span;
                }
                edge
            };
            let edges = (0..expected).map(edge).collect();
            let per_kelvin = t.windows(2).map(|pair| 1.0 / (pair[1] - pair[0])).collect();
            Ok(Self { grid: Arc::new(Grid { pressures, temperatures, per_kelvin }), edges })
        })
    }

    /// Evaluates `material` at every node.
    pub fn from_material(
        material: &Material,
        pressures: Axis,
        temperatures: Axis,
    ) -> Result<Self, TableError> {
        shielded(|| {
            let nodes = count_nodes(pressures.nodes().len(), temperatures.nodes().len())?;
            let (mut densities, mut energies) =
                (Vec::with_capacity(nodes), Vec::with_capacity(nodes));
            // One blend for all nodes, so that each inversion starts from the last.
            let mut blend = Blend::pure(material);
            for &temperature in temperatures.nodes() {
                for &pressure in pressures.nodes() {
                    let state = blend
                        .try_at_pressure(pressure, temperature)
                        .map_err(|cause| TableError::NoState { pressure, temperature, cause })?;
                    densities.push(state.density());
                    energies.push(state.e);
                }
            }
            Self::new(pressures, temperatures, &densities, &energies)
        })
    }

    /// The pressure axis.
    pub fn pressures(&self) -> &Axis {
        &self.grid.pressures
    }

    /// The temperature axis.
    pub fn temperatures(&self) -> &Axis {
        &self.grid.temperatures
    }

    /// The density at each node, in the order that [`new`](Self::new) takes.
    pub fn densities(&self) -> Vec<f64> {
        self.nodes().map(|edge| edge.density).collect()
    }

    /// The energy at each node, in the order that [`new`](Self::new) takes.
    pub fn energies(&self) -> Vec<f64> {
        self.nodes().map(|edge| edge.energy).collect()
    }

    fn nodes(&self) -> impl Iterator<Item = &Edge> {
        let rows = self.temperatures().nodes().len();
        (0..rows).flat_map(move |j| self.edges[j..].iter().step_by(rows))
    }

    #[inline(always)]
    pub(super) fn cell(&self, position: usize) -> [Edge; 2] {
        let pair = &self.edges[position..position + 2];
        [pair[0], pair[1]]
    }
}

fn check_isotherm(p: &[f64], temperature: f64, rho: &[f64], e: &[f64]) -> Result<(), TableError> {
    let bad =
        |quantity, node, value| Err(TableError::BadValue { quantity, node, temperature, value });
    // The interpolant multiplies two densities.
    if let Some(node) = rho.iter().position(|rho| !(1e-150..1e150).contains(rho)) {
        return bad("density", node, rho[node]);
    }
    if let Some(node) = e.iter().position(|e| !e.is_finite()) {
        return bad("energy", node, e[node]);
    }
    // A solid at very low pressure is flat, and rounding may tilt it either way.
    match rho.windows(2).position(|pair| pair[1] < pair[0] * (1.0 - 1e-12)) {
        Some(node) => Err(TableError::FallingDensity { pressure: p[node], temperature }),
        None => Ok(()),
    }
}

impl PressureEos for PressureTable {
    #[inline]
    fn at_pressure(&self, p: f64, t: f64) -> PressureState {
        let (position, place) = self.grid.locate(p, t);
        let mut sums = Accumulator::new(place);
        sums.add(1.0, self.cell(position));
        sums.sums().state()
    }

    fn pressure_range(&self) -> Interval {
        self.pressures().range()
    }

    fn temperature_range(&self) -> Interval {
        self.temperatures().range()
    }

    fn declaration(&self) -> Option<Declaration> {
        let has_tension = self.pressure_range().min < 0.0;
        Some(Declaration::new().with_tension(if has_tension {
            Tension::Holds
        } else {
            Tension::None
        }))
    }
}
