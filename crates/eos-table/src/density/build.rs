//! Turns a table's data into a stable surface, and reports each change.

use thermo_core::Interval;
use thermo_core::kernel::LEAST_SATURATION;

use super::branches::{Branches, Dome, gas_constant};
use super::curve::Curve;
use super::equal_area::{Plateau, plateaus};
use super::mend;
use super::phases::Phases;
use super::report::{Repair, StabilityReport, record};
use super::rising::make_rising;
use super::sheet::{Level, Sheet, blend, interpolate};
use super::strays::replace_strays;
use super::surface::{Span, Surface};
use crate::{Axis, TableError};

/// The nodes, as the repairs change them.
pub(super) struct Draft {
    densities: Vec<f64>,
    temperatures: Vec<f64>,
    pressure: Sheet,
    energy: Sheet,
    report: StabilityReport,
}

/// The result of the repairs.
pub(super) struct Built {
    pub surface: Surface,
    pub report: StabilityReport,
    pub critical_temperature: Option<f64>,
}

impl Draft {
    pub fn new(
        densities: &[f64],
        temperatures: &[f64],
        pressures: &[f64],
        energies: &[f64],
    ) -> Self {
        let sheet = |values: &[f64]| Sheet { values: values.to_vec(), width: densities.len() };
        Self {
            densities: densities.to_vec(),
            temperatures: temperatures.to_vec(),
            pressure: sheet(pressures),
            energy: sheet(energies),
            report: StabilityReport::survey(densities, temperatures, pressures, energies),
        }
    }

    pub fn build(mut self, phases: Phases) -> Result<Built, TableError> {
        self.lift_empty_isotherm();
        let (loops, dome) = self.find_plateaus();
        dome.iter().for_each(|dome| self.replace_strays(dome));
        self.level_loops(&loops);
        self.repair_energies(&loops, dome.as_ref());
        let critical_temperature = dome.as_ref().and_then(|dome| self.close(dome));
        let mut surface = Surface {
            densities: Axis::new(self.densities)?,
            spans: vec![None; self.temperatures.len() - 1],
            temperatures: Axis::new(self.temperatures)?,
            vapour: Sheet { values: Vec::new(), width: self.pressure.width },
            liquid: self.pressure,
            energy: self.energy,
        };
        if let Some(dome) = dome {
            add_dome(&mut surface, &dome, phases, &mut self.report);
            mend::mend_dome(&mut surface, &mut self.report);
        }
        Ok(Built { surface, report: self.report, critical_temperature })
    }

    /// A T = 0 isotherm with no pressure at any density could share none with another material, so
    /// it becomes a faint copy of the next.
    fn lift_empty_isotherm(&mut self) {
        let (coldest, warmer) = self.pressure.values.split_at_mut(self.densities.len());
        if self.temperatures[0] > 0.0 || coldest.iter().any(|&p| p != 0.0) {
            return;
        }
        for ((p, next), &rho) in coldest.iter_mut().zip(warmer).zip(&self.densities) {
            *p = 1e-15 * *next;
            self.report.note_change(Repair::ColdPressure, rho, 0.0, *p);
        }
    }

    /// Each isotherm's lesser plateaus, and the dome. A table with a dome gets a column at ρ = 0.
    fn find_plateaus(&mut self) -> (Vec<Vec<Plateau>>, Option<Dome>) {
        let of_rows = |densities: &[f64], pressure: &Sheet| -> Vec<_> {
            pressure.rows().map(|row| plateaus(densities, row)).collect()
        };
        if self.densities[0] == 0.0 {
            for (j, &t) in self.temperatures.iter().enumerate() {
                let row = self.pressure.row_mut(j);
                if row[0] < 0.0 || row[0] >= row[1] || !row.is_sorted() {
                    self.report.note_change(Repair::VacuumPressure, 0.0, t, row[0]);
                    row[0] = 0.0;
                }
            }
            let mut loops = of_rows(&self.densities, &self.pressure);
            let dome =
                Dome::take(&mut loops, &self.densities, &self.temperatures, &self.pressure, 0);
            return (loops, dome);
        }
        let densities = [&[0.0], &self.densities[..]].concat();
        let pressure = widened(&self.pressure, |_| 0.0);
        let mut loops = of_rows(&densities, &pressure);
        let dome = Dome::take(&mut loops, &densities, &self.temperatures, &pressure, 1);
        if dome.is_none() {
            return (of_rows(&self.densities, &self.pressure), None);
        }
        (self.densities, self.pressure) = (densities, pressure);
        self.energy = widened(&self.energy, |row| row[0]);
        for &t in &self.temperatures {
            record(&mut self.report.repairs, Repair::VacuumAdded, [0.0; 2], [t; 2], 0.0);
        }
        (loops, dome)
    }

    fn replace_strays(&mut self, dome: &Dome) {
        let axes = [&self.densities[..], &self.temperatures];
        for (j, plateau) in (dome.first_row..).zip(&dome.plateaus) {
            for (i, change) in
                replace_strays(axes, &self.pressure, self.energy.row_mut(j), j, plateau)
            {
                self.report.note_change(Repair::StrayEnergy, axes[0][i], axes[1][j], change);
            }
        }
    }

    /// Gives the nodes of each lesser loop its pressure and the lever rule's energy.
    fn level_loops(&mut self, loops: &[Vec<Plateau>]) {
        for (j, (loops, &t)) in loops.iter().zip(&self.temperatures).enumerate() {
            let (p, e) = (self.pressure.row_mut(j), self.energy.row_mut(j));
            for plateau in loops {
                let is_flat = plateau.is_flat_in(p);
                let Interval { min, max } = plateau.densities;
                let [e_light, e_dense] = [min, max].map(|rho| interpolate(&self.densities, e, rho));
                for i in plateau.nodes.clone() {
                    let rho = self.densities[i];
                    self.report.note_change(Repair::LoopPressure, rho, t, plateau.pressure - p[i]);
                    p[i] = plateau.pressure;
                    if !is_flat && min < rho && rho < max {
                        let lever = blend(e_dense, e_light, min / rho * (max - rho) / (max - min));
                        self.report.note_change(Repair::LoopEnergy, rho, t, lever - e[i]);
                        e[i] = lever;
                    }
                }
            }
        }
    }

    fn repair_energies(&mut self, loops: &[Vec<Plateau>], dome: Option<&Dome>) {
        let width = self.densities.len();
        for (i, &rho) in self.densities.iter().enumerate() {
            let mut column: Vec<f64> = self.energy.rows().map(|row| row[i]).collect();
            if column.is_sorted_by(|a, b| a < b) {
                continue;
            }
            let is_stable = |j: usize| {
                let position = loops[j].partition_point(|plateau| plateau.densities.max <= rho);
                let near = [loops[j].get(position), dome.and_then(|dome| dome.on_row(j))];
                !near
                    .into_iter()
                    .flatten()
                    .any(|plateau| plateau.densities.min < rho && rho < plateau.densities.max)
            };
            let is_stable: Vec<bool> = (0..column.len()).map(is_stable).collect();
            make_rising(&self.temperatures, &mut column, &is_stable);
            for (j, (e, &t)) in column.into_iter().zip(&self.temperatures).enumerate() {
                let node = &mut self.energy.values[j * width + i];
                self.report.note_change(Repair::RisingEnergy, rho, t, e - *node);
                *node = e;
            }
        }
    }

    /// Adds the critical isotherm, just past where plain interpolation loses the last loop, and
    /// gives its temperature. A flat says nothing of where it ends, so it is closed half way.
    fn close(&mut self, dome: &Dome) -> Option<f64> {
        let j = dome.last_row();
        let (t_cold, &t_hot) = (self.temperatures[j], self.temperatures.get(j + 1)?);
        let (cold, hot, plateau) =
            (self.pressure.row(j), self.pressure.row(j + 1), dome.on_row(j)?);
        let straightens = |i: usize| match cold[i] - cold[i + 1] {
            fall if fall > 0.0 => fall / (fall + (hot[i + 1] - hot[i])),
            _ => 0.0,
        };
        let weight = if plateau.is_flat_in(cold) {
            0.5
        } else {
            let last_loop = (0..cold.len() - 1).map(straightens).fold(0.0, f64::max);
            blend(last_loop, 1.0, 0.02)
        };
        let t = blend(t_cold, t_hot, weight);
        if weight > 0.99 || t <= t_cold || t >= t_hot {
            return Some(t_hot);
        }
        let between = |sheet: &Sheet| -> Vec<f64> {
            let pairs = sheet.row(j).iter().zip(sheet.row(j + 1));
            pairs.map(|(&cold, &hot)| blend(cold, hot, weight)).collect()
        };
        let pressures = between(&self.pressure);
        if !pressures.is_sorted() {
            return Some(t_hot);
        }
        self.pressure.insert_row(j + 1, pressures);
        self.energy.insert_row(j + 1, between(&self.energy));
        self.temperatures.insert(j + 1, t);
        Some(t)
    }
}

/// With one more column in front.
fn widened(sheet: &Sheet, first: impl Fn(&[f64]) -> f64) -> Sheet {
    let rows = sheet.rows().flat_map(|row| std::iter::once(first(row)).chain(row.iter().copied()));
    Sheet { values: rows.collect(), width: sheet.width + 1 }
}

/// Splits the dome's isotherms into two sheets, and lays the plateau's curve between them.
fn add_dome(surface: &mut Surface, dome: &Dome, phases: Phases, report: &mut StabilityReport) {
    let (densities, temperatures) = (surface.densities.nodes(), surface.temperatures.nodes());
    // The dome shrinks to a point on the isotherms next to it.
    let first = dome.first_row.saturating_sub(1);
    let last = (dome.last_row() + 1).min(temperatures.len() - 1);
    let given = Sheet {
        values: surface.liquid.values[..(last + 1) * densities.len()].to_vec(),
        width: densities.len(),
    };
    let gas_constant = gas_constant(densities, temperatures, &surface.liquid);
    surface.vapour = given.clone();
    let mut p_sat = vec![0.0; last + 1];
    let mut spinodals = vec![None; last + 1];
    for j in first..=last {
        let Some(plateau) = dome.on_row(j) else {
            let nearest = &dome.plateaus[if j == first { 0 } else { dome.plateaus.len() - 1 }];
            let centre = 0.5 * (nearest.densities.min + nearest.densities.max);
            p_sat[j] = interpolate(densities, given.row(j), centre);
            continue;
        };
        // The vapour needs some pressure even at T = 0.
        let ideal_slope = gas_constant * temperatures[j].max(1e-6 * temperatures[1]);
        let branches = Branches::new(densities, given.row(j), plateau, ideal_slope);
        surface.liquid.row_mut(j).copy_from_slice(&branches.liquid);
        surface.vapour.row_mut(j).copy_from_slice(&branches.vapour);
        (p_sat[j], spinodals[j]) = (plateau.pressure, branches.spinodal);
    }

    // A floor in proportion to the vapour's pressure is one density, so it costs no latent heat.
    let thinnest: Vec<f64> = surface.vapour.rows().map(|row| row[1]).collect();
    let least = thinnest[first..].iter().copied().filter(|&p| p > 0.0).fold(f64::MAX, f64::min);
    // Keeping the material's own digits keeps two tables from having the same floor.
    let lowest =
        LEAST_SATURATION * f64::from_bits(least.to_bits() & ((1 << 52) - 1) | 1_f64.to_bits());
    let floors: Vec<f64> = thinnest.iter().map(|p| lowest * (p / least).clamp(1.0, 1e12)).collect();
    let floored = |p: f64, j: usize| if p < 0.0 { p } else { p.max(floors[j]) };

    let (mut p_hot, mut hotter) = (f64::NAN, None);
    for j in (first..=last).rev() {
        let mut p = p_sat[j].max(floors[j]);
        if let (Phases::Tension, Some(spinodal)) = (phases, spinodals[j]) {
            let p_spinodal = floored(surface.liquid.row(j)[spinodal], j).min(p);
            p = floored(tension_limit(surface, j, spinodal, p), j).min(p);
            report.note_change(
                Repair::ShorterTension,
                densities[spinodal],
                temperatures[j],
                p - p_spinodal,
            );
        }
        if j < last {
            let ends = [temperatures[j], temperatures[j + 1]];
            let curve = Curve::new(ends, [p, p_hot], [floors[j], floors[j + 1]], hotter);
            surface.spans[j] = Some(span(surface, j, curve));
            hotter = Some(curve);
        }
        p_hot = p;
    }
    for j in dome.first_row..=dome.last_row() {
        note_dome_nodes(surface, j, given.row(j), report);
    }
}

/// The lowest pressure of isotherm `j` down to which its energy stays below the next isotherm's.
fn tension_limit(surface: &Surface, j: usize, spinodal: usize, p_sat: f64) -> f64 {
    let (p, e) = (surface.liquid.row(j), surface.energy.row(j));
    let Some(&t_next) = surface.temperatures.nodes().get(j + 1) else {
        return p[spinodal];
    };
    let next = Level::locate(&surface.temperatures, t_next);
    let is_colder = |&i: &usize| e[i] < surface.at(1.0 / surface.densities.nodes()[i], next).e;
    let metastable = (spinodal..p.len()).rev().filter(|&i| p[i] <= p_sat);
    metastable.take_while(is_colder).last().map_or(p_sat, |i| p[i])
}

fn span(surface: &Surface, j: usize, curve: Curve) -> Span {
    let segments = |sheet: &Sheet| {
        let [cold, hot] = [j, j + 1].map(|j| &sheet.row(j)[..sheet.width - 1]);
        let below = |row: &[f64]| row.partition_point(|&p| p < curve.range.min);
        let reached = |row: &[f64]| row.partition_point(|&p| p <= curve.range.max);
        // One more on each side allows for rounding.
        below(cold).min(below(hot)).saturating_sub(2)
            ..(reached(cold).max(reached(hot)) + 1).min(cold.len())
    };
    Span {
        curve,
        liquid_segments: segments(&surface.liquid),
        vapour_segments: segments(&surface.vapour),
        mend: None,
    }
}

/// Reports how far the plateau of isotherm `j` lies from the `given` pressures, and the energies.
fn note_dome_nodes(surface: &Surface, j: usize, given: &[f64], report: &mut StabilityReport) {
    let t = surface.temperatures.nodes()[j];
    let level = Level::locate(&surface.temperatures, t);
    let Some(span) = &surface.spans[level.j] else {
        return;
    };
    let tie = surface.tie(span, level);
    let nodes = surface.densities.nodes().iter().zip(given).zip(surface.energy.row(j));
    for ((&rho, &p), &e) in nodes.filter(|&((rho, _), _)| tie.holds(1.0 / rho)) {
        let state = tie.lever(1.0 / rho);
        for (kind, old, new) in
            [(Repair::DomePressure, p, state.pressure), (Repair::DomeEnergy, e, state.e)]
        {
            if (new - old).abs() > 1e-12 * old.abs() {
                report.note_change(kind, rho, t, new - old);
            }
        }
    }
}
