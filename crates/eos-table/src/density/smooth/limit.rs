//! Changes the slopes of one line of nodes as little as will make the patches beside it rise along it.
//!
//! Across the line a patch is a weighted mean of four curves, its Bernstein coefficients. Two of them
//! belong to this line: the line itself, and its tangents a third of the way across. If the curves on
//! both sides rise, so does the line, which lies between them (Carlson and Fritsch 1989).

use std::collections::BTreeSet;

use thermo_core::Interval;

/// Each curve keeps this share of the line's rise, and each slope this share of its chords. The sound
/// speed and the heat capacity then stay clear of zero wherever the data's do.
const LEAST_SHARE: f64 = 0.05;

/// With slopes of three times its chord, a cubic would be level at its middle.
const MOST_SHARE: f64 = 3.0 - 2.0 * LEAST_SHARE;

/// A node's value and derivatives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Jet {
    pub value: f64,
    pub along: f64,
    pub across: f64,
    pub twist: f64,
    /// The error of `across`.
    pub doubt: f64,
    /// Whether it is data. It never moves for the sake of a node that is not.
    pub is_known: bool,
}

/// The line's values never fall along `x`. The lines before and after it are `gaps` away, 0 if absent.
/// With `starts_at_vacuum`, a first value that is not negative keeps both curves from being so.
pub(super) fn keep_rising(x: &[f64], line: &mut [Jet], gaps: [f64; 2], starts_at_vacuum: bool) {
    let steps = [-gaps[0] / 3.0, gaps[1] / 3.0];
    let is_pinned = starts_at_vacuum && line[0].value >= 0.0;
    if is_pinned {
        let [most, least] = steps.map(|step| -line[0].value / step);
        line[0].across = line[0].across.min(most.abs()).max(-least.abs());
    }
    limit_across(line, steps, is_pinned);
    for k in 0..line.len() {
        let node = line[k];
        let [before, after] = steps.map(|step| {
            let chords = (k.saturating_sub(1)..(k + 1).min(line.len() - 1))
                .map(|a| rise(line[a], line[a + 1], step) / (x[a + 1] - x[a]));
            let chord = chords.fold(f64::MAX, f64::min).max(0.0);
            let allowed = Interval::new(LEAST_SHARE * chord, MOST_SHARE * chord);
            let slope = node.along + step * node.twist;
            (allowed.clamp(if slope.is_nan() { chord } else { slope }), allowed.contains(slope))
        });
        if !(before.1 && after.1) {
            let width = steps[1] - steps[0];
            line[k].along = (steps[1] * before.0 - steps[0] * after.0) / width;
            line[k].twist = (after.0 - before.0) / width;
        }
    }
}

/// From `a` to `b`, along the curve that lies `step` across.
fn rise(a: Jet, b: Jet, step: f64) -> f64 {
    (b.value - a.value) + step * (b.across - a.across)
}

/// Makes both curves' values rise, which bounds the change of `across` from each node to the next.
/// With `is_pinned` the first node does not move.
fn limit_across(line: &mut [Jet], steps: [f64; 2], is_pinned: bool) {
    // The slopes that `node` may have, given its neighbour's.
    let allowed = |node: Jet, neighbour: Jet| {
        let spare = (1.0 - LEAST_SHARE) * (neighbour.value - node.value);
        let [a, b] =
            [(steps[0], -f64::INFINITY), (steps[1], f64::INFINITY)].map(|(step, endless)| {
                if step != 0.0 {
                    spare / step
                } else if spare == 0.0 {
                    0.0
                } else {
                    spare * endless
                }
            });
        Interval::new(neighbour.across + a.min(b), neighbour.across + a.max(b))
    };

    // The surest slopes are settled first, so that a bad node gives way to its neighbours.
    let mut order: Vec<usize> = (0..line.len()).collect();
    let class = |k: usize| (k > 0 || !is_pinned, !line[k].is_known);
    order.sort_by(|&a, &b| class(a).cmp(&class(b)).then(line[a].doubt.total_cmp(&line[b].doubt)));
    let mut settled = BTreeSet::new();
    for k in order {
        let nearest = [settled.range(..k).next_back(), settled.range(k..).next()];
        for &neighbour in nearest.into_iter().flatten() {
            line[k].across = allowed(line[k], line[neighbour]).clamp(line[k].across);
        }
        settled.insert(k);
    }

    // Where the line rises by a few units in the last place, rounding can use up the margin.
    for k in 1..line.len() {
        let least = 0.5 * LEAST_SHARE * (line[k].value - line[k - 1].value);
        if !steps.iter().all(|&step| rise(line[k - 1], line[k], step) >= least) {
            line[k].across = line[k - 1].across;
        }
    }
}
