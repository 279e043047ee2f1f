//! Makes the energies of one isochore rise with temperature, by moving as few as possible.

use std::cmp::Reverse;

/// A moved node keeps this share of the heat capacity that the unmoved nodes around it imply.
const LEAST_SHARE: f64 = 0.1;

/// Makes `energies` rise strictly. No node moves for the sake of those of a lower `rank`, which is 0 to 2.
pub(super) fn make_rising(temperatures: &[f64], energies: &mut [f64], rank: impl Fn(usize) -> u32) {
    let kept = heaviest_rising_subsequence(energies, |j| (energies.len() as u128 + 1).pow(rank(j)));
    let (t, last) = (temperatures, energies.len() - 1);
    let slopes: Vec<f64> = kept
        .windows(2)
        .map(|pair| {
            let (a, b) = (pair[0], pair[1]);
            LEAST_SHARE * (energies[b] - energies[a]) / (t[b] - t[a])
        })
        .collect();
    let lone_slope = 1e-9 * energies[kept[0]].abs().max(1e-30) / (t[last] - t[0]);

    for (pair, slope) in kept.windows(2).zip(&slopes) {
        let end = pair[1];
        for j in pair[0] + 1..end {
            energies[j] = energies[j]
                .min(energies[end] - slope * (t[end] - t[j]))
                .max(energies[j - 1] + slope * (t[j] - t[j - 1]));
        }
    }
    let slope = slopes.first().unwrap_or(&lone_slope);
    for j in (0..kept[0]).rev() {
        energies[j] = energies[j].min(energies[j + 1] - slope * (t[j + 1] - t[j]));
    }
    let slope = slopes.last().unwrap_or(&lone_slope);
    for j in kept[kept.len() - 1] + 1..=last {
        energies[j] = energies[j].max(energies[j - 1] + slope * (t[j] - t[j - 1]));
    }
    // A step can be lost in rounding.
    for j in 1..=last {
        energies[j] = energies[j].max(energies[j - 1].next_up());
    }
}

/// The positions of the strictly rising subsequence of greatest weight; of equals, the earliest.
fn heaviest_rising_subsequence(values: &[f64], weight: impl Fn(usize) -> u128) -> Vec<usize> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    // A Fenwick tree over the values' ranks, of each best subsequence's weight and last position.
    let mut tree = vec![None; values.len() + 1];
    let mut before = vec![None; values.len()];
    let mut best = None;
    for (j, &value) in values.iter().enumerate() {
        let rank = sorted.partition_point(|&other| other < value);
        let (mut below, mut k) = (None, rank);
        while k > 0 {
            below = below.max(tree[k]);
            k &= k - 1;
        }
        before[j] = below.map(|(_, Reverse(position))| position);
        let ending_here = Some((below.map_or(0, |(total, _)| total) + weight(j), Reverse(j)));
        best = best.max(ending_here);
        k = rank + 1;
        while k < tree.len() {
            tree[k] = tree[k].max(ending_here);
            k += k & k.wrapping_neg();
        }
    }
    let end = best.map(|(_, Reverse(position))| position);
    let mut positions: Vec<usize> = std::iter::successors(end, |&j| before[j]).collect();
    positions.reverse();
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moved(given: [f64; 5], is_stable: [bool; 5]) -> Vec<usize> {
        let mut energies = given;
        make_rising(&[0.0, 1.0, 2.0, 3.0, 4.0], &mut energies, |j| u32::from(is_stable[j]));
        assert!(energies.is_sorted_by(|a, b| a < b), "{energies:?}");
        (0..5).filter(|&j| energies[j] != given[j]).collect()
    }

    #[test]
    fn the_fewest_nodes_move() {
        assert_eq!(moved([1.0, 9.0, 2.0, 3.0, 4.0], [true; 5]), [1]);
        assert_eq!(moved([5.0, 1.0, 2.0, 3.0, 0.0], [true; 5]), [0, 4]);
        assert_eq!(moved([1.0, 1.0, 1.0, 2.0, 3.0], [true; 5]), [1, 2]);
        assert_eq!(moved([0.0; 5], [true; 5]), [1, 2, 3, 4]);
    }

    #[test]
    fn unstable_nodes_give_way() {
        let is_stable = [false, false, false, true, true];
        assert_eq!(moved([5.0, 6.0, 7.0, 3.0, 4.0], is_stable), [0, 1, 2]);
    }
}
