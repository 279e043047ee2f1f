//! Turns a table's data into a stable surface, and reports each change.

use thermo_core::{Interval, Simd};

use super::branches::Dome;
use super::dome::Split;
use super::equal_area::{Plateau, plateaus};
use super::interpolant::{Interpolant, Interpolation, Sheets};
use super::inverse::Inverses;
use super::phases::Phases;
use super::report::{Repair, StabilityReport, record};
use super::rising::make_rising;
use super::sheet::{Grid, Sheet, blend, interpolate};
use super::strays::{replace_spikes, replace_strays};
use super::surface::Surface;
use super::{mend, smooth};
use crate::{Axis, TableError};

/// The dome closes this share of the remaining interval past the last loop, so that its last isotherm
/// has some slope everywhere.
const PAST_LAST_LOOP: f64 = 0.02;

/// Closer than this to the next isotherm, the dome closes on it.
const LATEST_CLOSING: f64 = 0.99;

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
    pub inverses: Option<Inverses>,
    pub report: StabilityReport,
    pub critical_temperature: Option<f64>,
}

impl Draft {
    pub fn new(grid: Grid, pressure: Sheet, energy: Sheet, report: StabilityReport) -> Self {
        let (densities, temperatures) = (grid.densities.to_vec(), grid.temperatures.to_vec());
        Self { densities, temperatures, pressure, energy, report }
    }

    /// `boiling_points` are the file's own (T, P), of which the last is the critical point.
    pub fn build(
        mut self,
        phases: Phases,
        interpolation: Interpolation,
        boiling_points: &[[f64; 2]],
    ) -> Result<Built, TableError> {
        for (node, change) in replace_spikes(&self.temperatures, &mut self.pressure) {
            let (i, j) = (node % self.densities.len(), node / self.densities.len());
            self.report.note_change(
                Repair::StrayPressure,
                self.densities[i],
                self.temperatures[j],
                change,
            );
        }
        self.lift_empty_isotherm();
        let (loops, dome) = self.find_plateaus();
        dome.iter().for_each(|dome| self.replace_strays(dome));
        self.level_loops(&loops);
        self.repair_energies(&loops, dome.as_ref());
        let t_critical = boiling_points.last().map(|&[t, _]| t);
        let critical_temperature =
            dome.as_ref().and_then(|dome| self.close(dome, interpolation, t_critical));

        let grid = Grid { densities: &self.densities, temperatures: &self.temperatures };
        let vapour = Sheet { values: Vec::new(), width: self.pressure.width };
        let mut sheets = Sheets { liquid: self.pressure, vapour, energy: self.energy };
        let mut split = dome.map(|dome| Split::new(&mut sheets, &dome, grid));
        let interpolant = match interpolation {
            Interpolation::Bilinear => Interpolant::Bilinear(sheets),
            Interpolation::Smooth => {
                let patches = smooth::fit(sheets, split.as_ref(), grid);
                if let Some(split) = &mut split {
                    smooth::refine_saturation(split, &patches, grid, boiling_points);
                }
                Interpolant::Smooth(patches)
            }
        };
        let mut surface = Surface {
            densities: Axis::new(self.densities)?,
            spans: vec![None; self.temperatures.len() - 1],
            temperatures: Axis::new(self.temperatures)?,
            interpolant,
            simd: Simd::detect(),
        };
        if let Some(split) = split {
            split.lay_plateau(&mut surface, phases, &mut self.report);
            mend::mend_dome(&mut surface, &mut self.report);
        }
        let inverses = Inverses::new(&surface);
        Ok(Built { surface, inverses, report: self.report, critical_temperature })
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
            let mut column = self.energy.column(i);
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
            make_rising(&self.temperatures, &mut column, |j| u32::from(is_stable(j)));
            for (j, (e, &t)) in column.into_iter().zip(&self.temperatures).enumerate() {
                let node = &mut self.energy.values[j * width + i];
                self.report.note_change(Repair::RisingEnergy, rho, t, e - *node);
                *node = e;
            }
        }
    }

    /// Adds the critical isotherm, just past where interpolation loses the last loop, and gives its
    /// temperature. A flat says nothing of where it ends, so it is closed half way. A smooth table
    /// tries the file's `t_critical` first.
    fn close(
        &mut self,
        dome: &Dome,
        interpolation: Interpolation,
        t_critical: Option<f64>,
    ) -> Option<f64> {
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
            blend(last_loop, 1.0, PAST_LAST_LOOP)
        };
        let published =
            t_critical.map(|t| (t - t_cold) / (t_hot - t_cold)).filter(|w| (0.0..1.0).contains(w));
        let weights: Vec<f64> = match interpolation {
            Interpolation::Bilinear => vec![weight],
            Interpolation::Smooth => {
                let later =
                    |&weight: &f64| Some(weight + PAST_LAST_LOOP).filter(|&next| next < 1.0);
                std::iter::successors(published.or(Some(weight)), later).collect()
            }
        };
        let isotherm = |weight: f64| match interpolation {
            Interpolation::Bilinear => {
                [&self.pressure, &self.energy].map(|sheet| sheet.between(j, weight))
            }
            Interpolation::Smooth => smooth::closing_isotherm(
                [&self.pressure, &self.energy],
                &self.temperatures,
                j,
                weight,
                plateau,
            ),
        };
        let closing = weights.into_iter().find_map(|weight| {
            let (t, [pressures, energies]) = (blend(t_cold, t_hot, weight), isotherm(weight));
            let is_inside = weight <= LATEST_CLOSING && t_cold < t && t < t_hot;
            (is_inside && pressures.is_sorted()).then_some((t, pressures, energies))
        });
        let Some((t, pressures, energies)) = closing else { return Some(t_hot) };
        self.pressure.insert_row(j + 1, pressures);
        self.energy.insert_row(j + 1, energies);
        self.temperatures.insert(j + 1, t);
        Some(t)
    }
}

/// With one more column in front.
fn widened(sheet: &Sheet, first: impl Fn(&[f64]) -> f64) -> Sheet {
    let rows = sheet.rows().flat_map(|row| std::iter::once(first(row)).chain(row.iter().copied()));
    Sheet { values: rows.collect(), width: sheet.width + 1 }
}
