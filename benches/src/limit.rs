//! One vector evaluation of the mixture in every cell, which no solve can beat.

use std::hint::black_box;

use thermo_core::Simd;
use thermo_core::kernel::{Form, LANES, Lanes, Places, Row, Share, Width};

use crate::Scenario;

/// A block's input, laid out beforehand.
struct Block {
    p: Row,
    t: Row,
    /// The fraction and volume of each material that some cell of the block holds.
    shares: Vec<Share>,
}

/// A job that evaluates every whole block of cells at its answers.
pub(crate) fn evaluation(scenario: &Scenario) -> impl FnMut() + '_ {
    let Scenario { mixture, cells, .. } = scenario;
    let block = |first: usize| {
        let row =
            |value: &dyn Fn(usize) -> f64| Row(std::array::from_fn(|lane| value(first + lane)));
        let share = |(material, model): (usize, &thermo_core::Material)| {
            let y = row(&|i| cells.fractions[i * cells.materials + material]);
            let volume = |i: usize| {
                model.at_pressure(cells.p_true[i], cells.t_true[i]).map_or(1.0, |state| state.tau)
            };
            y.iter().any(|&y| y > 0.0).then(|| Share {
                material,
                y,
                tau: row(&volume),
                e: Row::default(),
            })
        };
        let shares = mixture.materials().iter().enumerate().filter_map(share).collect();
        Block { p: row(&|i| cells.p_true[i]), t: row(&|i| cells.t_true[i]), shares }
    };
    let mut blocks: Vec<Block> =
        (0..cells.len() / LANES).map(|index| block(index * LANES)).collect();
    let (width, mut sums, mut states) =
        (Width::new(Simd::detect(), LANES), Lanes::default(), Lanes::default());
    let mut places = Places::default();
    move || {
        for Block { p, t, shares } in &mut blocks {
            if let Some(joint) = mixture.joint() {
                joint.sum_lanes(width, shares, [p, t], &mut places, black_box(&mut sums));
                continue;
            }
            for share in shares {
                match mixture.materials()[share.material].form() {
                    Form::Pressure(eos) => {
                        eos.at_pressure_lanes(width, p, t, black_box(&mut states))
                    }
                    Form::Volume(eos) => {
                        eos.at_volume_lanes(width, &share.tau, t, black_box(&mut states))
                    }
                }
            }
        }
    }
}
