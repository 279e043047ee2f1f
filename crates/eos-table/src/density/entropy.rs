//! The entropy of a ρ-T table, from T ds = de + P dτ along its own interpolant.
//!
//! The nodes take the file's entropies where it has them. Data need not keep the Maxwell relation, so
//! the integral from one node may miss the next, and the misfit is spread over the cell between.

use thermo_core::kernel::VOID;

use super::interpolant::{Reading, Side};
use super::quadrature::over_logarithm;
use super::sheet::{Level, Sheet, blend};
use super::surface::Surface;
use super::tie::Phase;

/// The heat capacity stays positive at T = 0, so the entropy would diverge. It is held at this share of
/// the next isotherm's temperature.
const COLDEST_SHARE: f64 = 1e-6;

/// The entropy at each node, on each side of the dome.
pub(super) struct Entropy {
    liquid: Sheet,
    /// Only if the dome is still open on the last isotherm. Otherwise the liquid's sheet serves.
    vapour: Option<Sheet>,
}

impl Entropy {
    /// `given` has the file's entropy at a node, if it has one.
    pub fn new(surface: &Surface, given: impl Fn(f64, f64) -> Option<f64>) -> Self {
        let temperatures = surface.temperatures.nodes();
        // From above the dome every isochore reaches its own phase without crossing it.
        let above = surface.spans.iter().rposition(Option::is_some).map(|j| j + 2);
        let start = above.unwrap_or(temperatures.len() / 2).min(temperatures.len() - 1);
        let level = Level::of_isotherm(temperatures, start);
        let mut entropy =
            Self { liquid: nodes(surface, Side::Liquid, start, &given), vapour: None };
        let Some(span) = &surface.spans[level.j] else { return entropy };
        let tie = surface.tie(span, level);
        if tie.pressure > 0.0 && tie.liquid.tau < tie.vapour.tau {
            entropy.vapour = Some(nodes(surface, Side::Vapour, start, &given));
            let heat =
                tie.vapour.e - tie.liquid.e + tie.pressure * (tie.vapour.tau - tie.liquid.tau);
            let [liquid, vapour] = entropy.of_phases(surface, [tie.liquid, tie.vapour], level);
            let has_own = surface
                .densities
                .nodes()
                .iter()
                .any(|&rho| rho < tie.vapour.rho && given(rho, level.t).is_some());
            let shift = if has_own { 0.0 } else { liquid + heat / level.t - vapour };
            entropy.vapour = entropy.vapour.map(|sheet| sheet.map(|s| s + shift));
        }
        entropy
    }

    pub fn at(&self, surface: &Surface, tau: f64, level: Level) -> f64 {
        let Some(span) = &surface.spans[level.j] else {
            return self.of_phase(surface, Side::Liquid, 1.0 / tau, level);
        };
        let tie = surface.tie(span, level);
        if tau <= tie.liquid.tau || tie.pressure < 0.0 {
            // Stretching what has failed changes nothing in it.
            self.of_phase(surface, Side::Liquid, 1.0 / tau.min(tie.liquid.tau), level)
        } else if tau >= tie.vapour.tau {
            self.of_phase(surface, Side::Vapour, 1.0 / tau, level)
        } else {
            let [liquid, vapour] = self.of_phases(surface, [tie.liquid, tie.vapour], level);
            liquid + (vapour - liquid) * (tau - tie.liquid.tau) / (tie.vapour.tau - tie.liquid.tau)
        }
    }

    fn of_phases(&self, surface: &Surface, [liquid, vapour]: [Phase; 2], level: Level) -> [f64; 2] {
        [(Side::Liquid, liquid), (Side::Vapour, vapour)].map(|(side, phase)| {
            self.of_phase(surface, side, phase.rho.max(1.0 / VOID / VOID), level)
        })
    }

    fn of_phase(&self, surface: &Surface, side: Side, rho: f64, level: Level) -> f64 {
        let nodes = self.vapour.as_ref().filter(|_| side == Side::Vapour).unwrap_or(&self.liquid);
        let (densities, temperatures) = (surface.densities.nodes(), surface.temperatures.nodes());
        let (i, j) = (surface.densities.locate(rho), level.j);
        let on_isotherm = |row: usize| {
            let (level, s) = (Level::between(temperatures, j, temperatures[row]), nodes.row(row));
            let from_dense = |rho| s[i + 1] - compression(surface, side, i, level, rho);
            let misfit = if densities[i] > 0.0 { s[i] - from_dense(densities[i]) } else { 0.0 };
            from_dense(rho) + misfit * (densities[i + 1] - rho) / (densities[i + 1] - densities[i])
        };
        let hot = on_isotherm(j + 1);
        let from_hot = |t| hot - heating(surface, i, rho, j, t);
        let misfit =
            if temperatures[j] > 0.0 { on_isotherm(j) - from_hot(temperatures[j]) } else { 0.0 };
        from_hot(level.t) + blend(misfit, 0.0, level.weight)
    }
}

/// The nodes' entropies: along isotherm `start`, and from there along each isochore.
fn nodes(
    surface: &Surface,
    side: Side,
    start: usize,
    given: &impl Fn(f64, f64) -> Option<f64>,
) -> Sheet {
    let (densities, temperatures) = (surface.densities.nodes(), surface.temperatures.nodes());
    let width = densities.len();
    // In a flat the file has the entropy of two phases, and a sheet needs that of one.
    let known = |i: usize, j: usize| {
        let (rho, level) = (densities[i], Level::of_isotherm(temperatures, j));
        let is_two_phase = || {
            surface.spans[level.j]
                .as_ref()
                .is_some_and(|span| surface.tie(span, level).holds(1.0 / rho))
        };
        given(rho, level.t).filter(|_| rho > 0.0 && !is_two_phase())
    };
    let mut sheet = Sheet { values: vec![0.0; width * temperatures.len()], width };

    let level = Level::of_isotherm(temperatures, start);
    let gain = |i: usize| {
        if densities[i] > 0.0 { compression(surface, side, i, level, densities[i]) } else { 0.0 }
    };
    let anchor = (0..width).rev().find(|&i| known(i, start).is_some()).unwrap_or(width - 1);
    let row = sheet.row_mut(start);
    row[anchor] = known(anchor, start).unwrap_or(0.0);
    (anchor + 1..width).for_each(|i| row[i] = row[i - 1] + gain(i - 1));
    (0..anchor)
        .rev()
        .for_each(|i| row[i] = known(i, start).unwrap_or_else(|| row[i + 1] - gain(i)));

    for (i, &rho) in densities.iter().enumerate() {
        let gain = |j: usize| heating(surface, i.min(width - 2), rho, j, temperatures[j]);
        let mut column = sheet.column(i);
        for j in (0..start).rev() {
            column[j] = known(i, j).unwrap_or_else(|| column[j + 1] - gain(j));
        }
        for j in start + 1..column.len() {
            column[j] = known(i, j).unwrap_or_else(|| column[j - 1] + gain(j - 1));
        }
        sheet.set_column(i, column);
    }
    sheet
}

/// The entropy gained along an isotherm, from `rho` to the dense end of segment `i`.
fn compression(surface: &Surface, side: Side, i: usize, level: Level, rho: f64) -> f64 {
    let densities = surface.densities.nodes();
    let read = |rho| -> Reading { surface.interpolant.at(side, densities, i, rho, level) };
    let work = over_logarithm(rho, densities[i + 1], |rho| read(rho).pressure.value / rho);
    (read(densities[i + 1]).energy.value - read(rho).energy.value - work) / level.t
}

/// The entropy gained along the isochore `rho` of segment `i`, from `t` to isotherm `j + 1`.
fn heating(surface: &Surface, i: usize, rho: f64, j: usize, t: f64) -> f64 {
    let (densities, temperatures) = (surface.densities.nodes(), surface.temperatures.nodes());
    let t_hot = temperatures[j + 1];
    let t = if temperatures[j] > 0.0 { t } else { t.max(COLDEST_SHARE * t_hot) };
    over_logarithm(t, t_hot, |t| {
        let level = Level::between(temperatures, j, t);
        surface.interpolant.at(Side::Liquid, densities, i, rho, level).energy.d_t
    })
}
