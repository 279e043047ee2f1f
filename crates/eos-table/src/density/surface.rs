//! The stable surface P(τ, T), e(τ, T): two sheets, and the plateau that joins them.

use std::ops::Range;

use thermo_core::kernel::VOID;
use thermo_core::math::{larger, smaller};
use thermo_core::{Interval, Saturation, VolumeState};

use super::curve::Curve;
use super::sheet::{Cut, Level, Local, Sheet, blend};
use crate::Axis;

/// P is the median of the liquid sheet, the plateau's pressure and the vapour sheet.
#[derive(Debug)]
pub(super) struct Surface {
    pub densities: Axis,
    pub temperatures: Axis,
    /// The pressure of the condensed phases, and of everything where there is no dome.
    pub liquid: Sheet,
    /// The pressure of the vapour, never below `liquid`, up to the dome's last isotherm.
    pub vapour: Sheet,
    pub energy: Sheet,
    /// For each interval of temperature, the dome's part of it.
    pub spans: Vec<Option<Span>>,
}

/// The dome between two isotherms.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub curve: Curve,
    /// The segments that the saturated liquid passes through.
    pub liquid_segments: Range<usize>,
    /// Likewise the vapour.
    pub vapour_segments: Range<usize>,
    pub mend: Option<Box<Mend>>,
}

/// Blends the energy with a linear interpolation in T between a span's two stable isotherms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mend {
    /// The linear interpolation's weight.
    pub share: f64,
    pub isotherms: [(Level, Tie); 2],
}

/// One saturated phase, and its rates of change along the saturation curve.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Phase {
    pub segment: usize,
    pub rho: f64,
    pub tau: f64,
    pub e: f64,
    drho_dt: f64,
    de_dt: f64,
}

/// The two phases that coexist at one temperature.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tie {
    pub pressure: f64,
    dp_dt: f64,
    pub liquid: Phase,
    pub vapour: Phase,
}

impl Tie {
    /// Whether both phases are present at `tau`.
    #[inline(always)]
    pub fn holds(&self, tau: f64) -> bool {
        self.liquid.tau < tau && tau < self.vapour.tau
    }

    /// The lever rule, written in densities so that the vapour's may vanish.
    #[inline(always)]
    pub fn lever(&self, tau: f64) -> VolumeState {
        let (l, v) = (self.liquid, self.vapour);
        let per_gap = 1.0 / (l.rho - v.rho);
        let (l_ratio, v_ratio) = (l.rho * per_gap, v.rho * per_gap);
        // The vapour's mass fraction x is (τ − τ_l)/(τ_v − τ_l).
        let dx_dtau = v.rho * l_ratio;
        let x = (tau - l.tau) * dx_dtau;
        let dx_dt = l.drho_dt * l.tau * v_ratio
            + (tau - l.tau) * (l_ratio * l_ratio * v.drho_dt - v_ratio * v_ratio * l.drho_dt);
        VolumeState {
            pressure: self.pressure,
            e: l.e + x * (v.e - l.e),
            dp_dtau: 0.0,
            dp_dt: self.dp_dt,
            de_dtau: dx_dtau * (v.e - l.e),
            de_dt: l.de_dt + x * (v.de_dt - l.de_dt) + dx_dt * (v.e - l.e),
        }
    }
}

/// A point of the grid.
#[derive(Clone, Copy)]
struct Point {
    tau: f64,
    rho: f64,
    segment: usize,
    level: Level,
}

impl Surface {
    #[inline(always)]
    fn cut<'a>(&'a self, sheet: &'a Sheet, level: Level) -> Cut<'a> {
        sheet.cut(self.densities.nodes(), level)
    }

    #[inline(always)]
    fn point(&self, tau: f64, level: Level) -> Point {
        let rho = 1.0 / tau;
        Point { tau, rho, segment: self.densities.locate(rho), level }
    }

    #[inline(always)]
    fn local(&self, sheet: &Sheet, point: Point) -> Local {
        self.cut(sheet, point.level).at(point.segment, point.rho)
    }

    #[inline(always)]
    pub fn at(&self, tau: f64, level: Level) -> VolumeState {
        let point = self.point(tau, level);
        let liquid = self.local(&self.liquid, point);
        match &self.spans[level.j] {
            Some(span) if span.mend.is_some() => self.mended(span, point, liquid),
            Some(span) if liquid.value - rounding(liquid, point) <= span.curve.range.max => {
                self.near_dome(span, point, liquid)
            }
            _ => self.one_phase(point, liquid),
        }
    }

    #[inline(always)]
    fn one_phase(&self, point: Point, pressure: Local) -> VolumeState {
        let energy = self.local(&self.energy, point);
        let drho_dtau = -point.rho * point.rho;
        VolumeState {
            pressure: pressure.value,
            e: energy.value,
            dp_dtau: pressure.d_rho * drho_dtau,
            dp_dt: pressure.d_t,
            de_dtau: energy.d_rho * drho_dtau,
            de_dt: energy.d_t,
        }
    }

    fn near_dome(&self, span: &Span, point: Point, liquid: Local) -> VolumeState {
        let vapour = self.local(&self.vapour, point);
        let vapour_bound = vapour.value + rounding(vapour, point);
        if vapour_bound < span.curve.range.min {
            return self.one_phase(point, vapour);
        }
        let (p, dp_dt) = span.curve.at(point.level);
        if vapour_bound < p {
            return self.one_phase(point, vapour);
        } else if liquid.value - rounding(liquid, point) > p {
            return self.one_phase(point, liquid);
        }
        // Within rounding of the dome the volumes decide, so that `volume` and `saturation` agree.
        let tie = self.tie_at(span, point.level, p, dp_dt);
        let (sheet, value) = if tie.holds(point.tau) {
            return tie.lever(point.tau);
        } else if point.tau == tie.liquid.tau {
            (liquid, p)
        } else if point.tau < tie.liquid.tau {
            (liquid, larger(liquid.value, p))
        } else if p < 0.0 {
            let factor = 2.0 - VOID / point.tau;
            return VolumeState {
                pressure: p * factor,
                dp_dtau: p * VOID * point.rho * point.rho,
                dp_dt: dp_dt * factor,
                ..tie.lever(VOID)
            };
        } else if point.tau == tie.vapour.tau {
            (vapour, p)
        } else {
            (vapour, smaller(vapour.value, p))
        };
        self.one_phase(point, Local { value, ..sheet })
    }

    #[cold]
    fn mended(&self, span: &Span, point: Point, liquid: Local) -> VolumeState {
        let state = self.near_dome(span, point, liquid);
        let Some(mend) = &span.mend else { return state };
        let [cold, hot] = self.isotherm_energies(&mend.isotherms, point.tau);
        let level = point.level;
        VolumeState {
            e: blend(state.e, level.blend(cold.0, hot.0), mend.share),
            de_dtau: blend(state.de_dtau, level.blend(cold.1, hot.1), mend.share),
            de_dt: blend(state.de_dt, (hot.0 - cold.0) * level.per_kelvin, mend.share),
            ..state
        }
    }

    /// The stable e and ∂e/∂τ at `tau` on each of two isotherms.
    pub fn isotherm_energies(&self, isotherms: &[(Level, Tie); 2], tau: f64) -> [(f64, f64); 2] {
        isotherms.map(|(level, tie)| {
            if tie.holds(tau) || tie.pressure < 0.0 && tau >= VOID {
                let state = tie.lever(tau.min(VOID));
                return (state.e, state.de_dtau);
            }
            let point = self.point(tau, level);
            let energy = self.local(&self.energy, point);
            (energy.value, -point.rho * point.rho * energy.d_rho)
        })
    }

    pub fn tie(&self, span: &Span, level: Level) -> Tie {
        let (p, dp_dt) = span.curve.at(level);
        self.tie_at(span, level, p, dp_dt)
    }

    #[inline(always)]
    fn tie_at(&self, span: &Span, level: Level, pressure: f64, dp_dt: f64) -> Tie {
        let phase = |sheet, segments: &Range<usize>| {
            let cut = self.cut(sheet, level);
            let (segment, rho) = cut.root(pressure, segments.clone());
            let (p, e) = (cut.at(segment, rho), self.cut(&self.energy, level).at(segment, rho));
            let drho_dt = if p.d_rho > 0.0 { (dp_dt - p.d_t) / p.d_rho } else { 0.0 };
            Phase {
                segment,
                rho,
                tau: 1.0 / rho,
                e: e.value,
                drho_dt,
                de_dt: e.d_t + e.d_rho * drho_dt,
            }
        };
        let liquid = phase(&self.liquid, &span.liquid_segments);
        let vapour = if pressure < 0.0 {
            Phase { tau: VOID, ..Phase::default() }
        } else {
            phase(&self.vapour, &span.vapour_segments)
        };
        Tie { pressure, dp_dt, liquid, vapour }
    }

    /// The least volume at which the pressure is `p`, or else the nearest.
    pub fn volume(&self, p: f64, level: Level) -> f64 {
        let mut sheet = &self.liquid;
        if let Some(span) = &self.spans[level.j]
            && p < span.curve.range.max
        {
            let (plateau, _) = span.curve.at(level);
            if p < plateau && plateau < 0.0 {
                return VOID / larger(2.0 - p / plateau, 0.0);
            } else if p < plateau {
                sheet = &self.vapour;
            }
        }
        1.0 / self.cut(sheet, level).root(p, 0..sheet.width - 1).1
    }

    pub fn saturation(&self, level: Level) -> Option<Saturation> {
        let tie = self.tie(self.spans[level.j].as_ref()?, level);
        (tie.liquid.tau < tie.vapour.tau).then_some(Saturation {
            pressure: tie.pressure,
            volumes: Interval::new(tie.liquid.tau, tie.vapour.tau),
        })
    }
}

/// A generous bound on the rounding error of a sheet's pressure.
#[inline(always)]
fn rounding(pressure: Local, point: Point) -> f64 {
    1e-12 * (pressure.value.abs() + point.rho * pressure.d_rho)
}
