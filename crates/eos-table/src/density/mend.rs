//! Checks that the energy rises with temperature inside the dome, and mends it where it does not.
//!
//! The two-phase heat capacity is linear in τ, so it is positive across the dome if it is at both
//! edges. It is smooth in T until a saturated phase enters another segment of the grid.

use thermo_core::Interval;

use super::interpolant::Interpolant;
use super::report::{Defect, Repair, StabilityReport, record};
use super::sheet::{Level, blend};
use super::surface::{Mend, Span, Surface, Tie};

/// The evenly spaced temperatures at which each span is checked.
const SAMPLES: u32 = 32;

/// The halvings that locate each change of segment between two of those.
const HALVINGS: u32 = 12;

/// No cell is as thin as this, and the floor of the saturation pressure rules beyond it.
const THINNEST: f64 = 1e30;

/// The compression beyond the saturated liquid over which a mend fades out.
const FADE: f64 = 0.02;

pub(super) fn mend_dome(surface: &mut Surface, report: &mut StabilityReport) {
    for j in 0..surface.spans.len() {
        let Some(span) = &surface.spans[j] else {
            continue;
        };
        let mend = check(surface, span, j, report);
        if let (Some(span), Some(mend)) = (&mut surface.spans[j], mend) {
            let densities = surface.densities.nodes();
            let end = mend.fade.map_or(f64::INFINITY, |fade| fade.max);
            span.unclear = 0..densities.partition_point(|&rho| rho < end).max(span.unclear.end);
            span.mend = Some(Box::new(mend));
        }
    }
}

/// The mend that span `j` needs, if any.
fn check(surface: &Surface, span: &Span, j: usize, report: &mut StabilityReport) -> Option<Mend> {
    let samples = samples(surface, span, j);
    let isotherms = [samples[0], samples[samples.len() - 1]];
    let (mut share, mut gap, mut fall) = (0.0_f64, 0.0_f64, None::<f64>);
    let mut densities = [f64::INFINITY, 0.0];
    let open = || samples.iter().filter(|(_, tie)| tie.liquid.tau < tie.vapour.tau);
    for (level, tie) in open() {
        let edges = [tie.liquid.tau, tie.vapour.tau.min(THINNEST)];
        if edges.iter().all(|&tau| tie.lever(tau).de_dt > 0.0) {
            continue;
        }
        densities = [densities[0].min(tie.vapour.rho), densities[1].max(tie.liquid.rho)];
        for tau in across(edges) {
            let cv = tie.lever(tau).de_dt;
            let [cold, hot] = surface.isotherm_energies(&isotherms, tau);
            let mean_cv = (hot.0 - cold.0) * level.per_kelvin;
            if mean_cv <= 0.0 {
                fall = Some(fall.unwrap_or(0.0).max(cold.0 - hot.0));
            } else if cv < 0.1 * mean_cv {
                share = share.max((0.1 * mean_cv - cv) / (mean_cv - cv));
            }
        }
    }
    if densities[0] > densities[1] {
        return None;
    }
    let temperatures = isotherms.map(|(level, _)| level.t);
    if let Some(fall) = fall {
        record(&mut report.remaining, Defect::FallingEnergy, densities, temperatures, fall);
    }
    if share == 0.0 {
        return None;
    }
    for (level, tie) in open() {
        for tau in across([tie.liquid.tau, tie.vapour.tau.min(THINNEST)]) {
            let [cold, hot] = surface.isotherm_energies(&isotherms, tau);
            gap = gap.max((level.blend(cold.0, hot.0) - tie.lever(tau).e).abs());
        }
    }
    record(&mut report.repairs, Repair::RisingDomeEnergy, densities, temperatures, share * gap);
    // A linear interpolation would spoil a smooth table, so there it ends just past the dome.
    let fade = matches!(surface.interpolant, Interpolant::Smooth(_)).then(|| {
        let densest = samples.iter().map(|(_, tie)| tie.liquid.rho).fold(0.0, f64::max);
        Interval::new(densest, densest * (1.0 + FADE))
    });
    Some(Mend { share, fade, isotherms })
}

/// Volumes from one edge to the other, evenly spaced in τ and in ρ.
fn across([dense, thin]: [f64; 2]) -> impl Iterator<Item = f64> {
    let shares = (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
    shares.flat_map(move |share| {
        [blend(dense, thin, share), 1.0 / blend(1.0 / dense, 1.0 / thin, share)]
    })
}

/// The span's ties from its cold end to its hot, with one close to each side of every kink.
fn samples(surface: &Surface, span: &Span, j: usize) -> Vec<(Level, Tie)> {
    let temperatures = surface.temperatures.nodes();
    let sample = |t: f64| {
        let level = Level::between(temperatures, j, t);
        (level, surface.tie(span, level))
    };
    let segments = |(_, tie): &(Level, Tie)| (tie.liquid.segment, tie.vapour.segment);
    let even =
        |k: u32| blend(temperatures[j], temperatures[j + 1], f64::from(k) / f64::from(SAMPLES));
    let mut pending: Vec<_> = (1..=SAMPLES).rev().map(|k| (sample(even(k)), HALVINGS)).collect();
    let mut done = vec![sample(even(0))];
    while let Some((next, halvings)) = pending.pop() {
        let last = &done[done.len() - 1];
        if halvings > 0 && segments(last) != segments(&next) {
            let middle = sample(0.5 * (last.0.t + next.0.t));
            pending.extend([(next, halvings - 1), (middle, halvings - 1)]);
        } else {
            done.push(next);
        }
    }
    done
}
