//! What one panel of a plot shows: its curves and its ranges.

use plotters::style::BLACK;
use pte_closure::eos_table::{Phases, Table, TableKind};
use pte_closure::{Interval, Material};

use super::panel::{Curve, DENSITY, Line, PRESSURE, Panel};
use super::{info::extent, scale::Scale};
use crate::words::rounded;

const ISOTHERMS: usize = 8;
const SAMPLES: usize = 600;

/// What is asked of a panel. The rest is chosen from the table.
#[derive(Default, PartialEq)]
pub struct Request {
    pub temperatures: Vec<f64>,
    pub densities: Option<Interval>,
    pub pressures: Option<Interval>,
}

pub struct View {
    pub isotherms: Vec<(f64, Curve)>,
    /// Up the vapour's side and down the liquid's.
    pub saturation: Curve,
    pub densities: Scale,
    pub pressures: Scale,
}

impl View {
    pub fn new(table: &Table, request: &Request) -> Self {
        let material = table.material();
        let temperatures = match &request.temperatures[..] {
            [] => round_temperatures(
                &material,
                Scale::new(temperature_range(table)).samples(ISOTHERMS),
            ),
            temperatures => temperatures.to_vec(),
        };
        let isotherms = temperatures.iter().map(|&t| (t, isotherm(table, &material, t, request)));
        let isotherms: Vec<_> = isotherms.collect();
        let points = || isotherms.iter().flat_map(|(_, curve)| curve);
        let densities =
            request.densities.unwrap_or_else(|| padded(extent(points().map(|point| point.0))));
        let pressures = request.pressures.unwrap_or_else(|| {
            let shown = points().filter(|point| densities.contains(point.0));
            pressure_range(shown.map(|point| point.1).collect())
        });
        Self {
            saturation: saturation_curve(table, &material),
            isotherms,
            densities: Scale::new(densities),
            pressures: Scale::new(pressures),
        }
    }

    pub fn into_panel(self, title: String) -> Panel {
        let mut lines: Vec<_> = Line::isotherms(self.isotherms).collect();
        if !self.saturation.is_empty() {
            // Only a table that keeps its tension has a plateau below zero, which starts at the spinodal.
            let is_spinodal = self.saturation.iter().any(|point| point.1 < 0.0);
            let label = if is_spinodal { "spinodal" } else { "saturation" };
            lines.push(Line::new(label, self.saturation, BLACK));
        }
        Panel { title, axes: [(DENSITY, self.densities), (PRESSURE, self.pressures)], lines }
    }

    /// A closer look at the vapour dome, or at the tension that takes its place.
    pub fn of_dome(table: &Table) -> Option<Self> {
        let TableKind::Density(data) = table.kind() else {
            return None;
        };
        let (material, critical) = (table.material(), data.critical_temperature()?);
        let shares: &[f64] = match data.phases() {
            Phases::Tension => &[0.04, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0],
            _ => &[0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.5],
        };
        let temperatures =
            round_temperatures(&material, shares.iter().map(|share| share * critical));
        let coldest = material.saturation(*temperatures.first()?)?;
        let liquid = 1.0 / coldest.volumes.min;
        let (densities, pressures) = if coldest.pressure > 0.0 {
            let top = extent(saturation_curve(table, &material).iter().map(|point| point.1)).max;
            (
                Interval::new(0.1 / coldest.volumes.max, 3.0 * liquid),
                Interval::new(0.1 * coldest.pressure, 30.0 * top),
            )
        } else {
            (
                Interval::new(0.0, 1.8 * liquid),
                Interval::new(1.2 * coldest.pressure, -1.5 * coldest.pressure),
            )
        };
        let is_sound =
            |range: &Interval| range.min < range.max && (range.max - range.min).is_finite();
        let [densities, pressures] =
            [densities, pressures].map(|range| Some(range).filter(is_sound));
        Some(Self::new(table, &Request { temperatures, densities, pressures }))
    }
}

/// From the first node above zero to the last.
fn positive_range(nodes: &[f64]) -> Interval {
    extent(nodes.iter().copied().filter(|&node| node > 0.0))
}

fn temperature_range(table: &Table) -> Interval {
    match table.kind() {
        TableKind::Density(table) => positive_range(table.temperatures().nodes()),
        TableKind::Pressure(table) => positive_range(table.temperatures().nodes()),
        _ => table.material().temperature_range(),
    }
}

fn round_temperatures(material: &Material, exact: impl Iterator<Item = f64>) -> Vec<f64> {
    let round = |t: f64| material.temperature_range().clamp(rounded(t, 2).parse().unwrap_or(t));
    let mut temperatures: Vec<_> = exact.map(round).collect();
    temperatures.dedup();
    temperatures
}

fn isotherm(table: &Table, material: &Material, t: f64, request: &Request) -> Curve {
    let samples = |nodes: &[f64], asked: Option<Interval>, whole: Interval| {
        let mut values: Vec<_> = Scale::new(asked.unwrap_or(whole)).samples(SAMPLES).collect();
        values.extend(nodes.iter().step_by(nodes.len().div_ceil(SAMPLES)));
        values
    };
    let states: Vec<_> = match table.kind() {
        TableKind::Density(table) => {
            let nodes = table.densities().nodes();
            let volumes = samples(nodes, request.densities, positive_range(nodes))
                .into_iter()
                .map(f64::recip);
            let corners =
                material.saturation(t).into_iter().flat_map(|s| [s.volumes.min, s.volumes.max]);
            // A cold vapour is far thinner than the first node, and would stretch the axis.
            let least = request.densities.unwrap_or(positive_range(nodes)).min;
            let corners = corners.filter(|tau| tau.recip() >= least);
            volumes.chain(corners).map(|tau| material.at_volume(tau, t)).collect()
        }
        TableKind::Pressure(table) => {
            let pressures =
                samples(table.pressures().nodes(), request.pressures, table.pressures().range());
            pressures.into_iter().map(|p| material.at_pressure(p, t)).collect()
        }
        _ => Vec::new(),
    };
    let mut curve: Curve =
        states.iter().flatten().map(|state| (state.density(), state.pressure)).collect();
    curve.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    curve
}

fn saturation_curve(table: &Table, material: &Material) -> Curve {
    let TableKind::Density(table) = table.kind() else {
        return Vec::new();
    };
    let whole = table.temperatures().range();
    let top = table.critical_temperature().unwrap_or(whole.max);
    // The dome's top is flat, so the samples crowd toward it.
    let depths = (0..SAMPLES).rev().map(|i| i as f64 / SAMPLES as f64);
    let phases =
        depths.filter_map(|depth| material.saturation(top - (top - whole.min) * depth * depth));
    let phases: Vec<_> = phases.collect();
    let vapour = phases.iter().map(|s| (1.0 / s.volumes.max, s.pressure));
    let liquid = phases.iter().rev().map(|s| (1.0 / s.volumes.min, s.pressure));
    vapour.chain(liquid).collect()
}

/// Positive pressures where there are any, without the depths to which a cold vapour's pressure sinks.
fn pressure_range(mut pressures: Vec<f64>) -> Interval {
    const MOST_DECADES: i32 = 20;
    if pressures.iter().any(|&p| p > 0.0) {
        pressures.retain(|&p| p > 0.0);
        let Interval { min, max } = extent(pressures);
        return padded(Interval::new(min.max(max / 10_f64.powi(MOST_DECADES)), max));
    }
    padded(extent(pressures))
}

/// A little wider, so that no curve lies on the frame, and never empty.
pub fn padded(range: Interval) -> Interval {
    let Interval { min, max } = range;
    if !(max - min).is_finite() {
        Interval::new(0.0, 1.0)
    } else if min > 0.0 {
        let factor = (max / min).min(1e30).powf(0.02).max(1.001);
        Interval::new(min / factor, max * factor)
    } else {
        let margin = if max > min { 0.02 * (max - min) } else { min.abs().max(1.0) };
        Interval::new(min - margin, max + margin)
    }
}
