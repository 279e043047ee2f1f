//! A bracketed search that finds a sign change in bounded work, on any scale.

use crate::Interval;

/// What one evaluation says about the root.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// This point is good enough.
    Found,
    /// The root is at a greater argument; try this one. NaN leaves the choice to the search.
    Higher(f64),
    /// The root is at a lesser argument; try this one.
    Lower(f64),
}

impl Probe {
    /// For a rising function with this `residual`, whose next estimate of the root is `proposal`.
    #[inline]
    pub fn rising(residual: f64, proposal: f64) -> Self {
        if residual == 0.0 {
            Self::Found
        } else if residual < 0.0 {
            Self::Higher(proposal)
        } else {
            Self::Lower(proposal)
        }
    }
}

/// How a search ended. Its last evaluation was at the point named, or at one of the two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Root {
    /// The function accepted this point.
    At(f64),
    /// The sign changes between these two adjacent numbers.
    Between(f64, f64),
    /// The root lies below this, the range's lower end.
    Below(f64),
    /// The root lies above this, the range's upper end.
    Above(f64),
}

impl Root {
    /// The point of the range nearest the root.
    pub fn nearest(self) -> f64 {
        let (Self::At(x) | Self::Between(x, _) | Self::Below(x) | Self::Above(x)) = self;
        x
    }
}

/// After this many evaluations only bisection is used, which needs at most some 80 more.
const MOST_PROPOSALS: u32 = 100;

/// The first blind stride, in representable numbers: four binades, a factor of 16. It doubles each time.
const FIRST_REACH: u64 = 4 << (f64::MANTISSA_DIGITS - 1);

/// The magnitudes of real limits in any usual units. Beyond them lie the stand-ins for 0 and ∞.
const MODERATE: Interval = Interval::new(1e-20, 1e20);

/// Searches a finite `range` from `start`, taking the function's proposals while they make progress.
///
/// Bisection is on the numbers' bit patterns, so it halves the count of numbers in the bracket
/// whatever their magnitudes.
pub fn find_root(range: Interval, start: f64, mut probe: impl FnMut(f64) -> Probe) -> Root {
    let (mut below, mut above) = (None, None);
    let mut x = range.clamp(start);
    let mut strides = [u64::MAX; 2];
    let mut reach = FIRST_REACH;
    for evaluation in 0.. {
        let (proposal, end, is_probed) = match probe(x) {
            Probe::Found => return Root::At(x),
            Probe::Higher(_) if x >= range.max => return Root::Above(x),
            Probe::Lower(_) if x <= range.min => return Root::Below(x),
            Probe::Higher(proposal) => {
                below = Some(x);
                (proposal, above.unwrap_or(range.max), above.is_some())
            }
            Probe::Lower(proposal) => {
                above = Some(x);
                (proposal, below.unwrap_or(range.min), below.is_some())
            }
        };
        let gap = rank(end).abs_diff(rank(x));
        if is_probed && gap <= 1 {
            return Root::Between(x.min(end), x.max(end));
        }
        let direction = if end > x { 1 } else { -1 };
        let ahead = (rank(proposal) as i128 - rank(x) as i128) * i128::from(direction);
        let proposed = if proposal.is_nan() || ahead < 0 { u64::MAX } else { ahead.max(1) as u64 };
        let crosses_zero = x * f64::from(direction) < 0.0 && end * f64::from(direction) > 0.0;
        // As in Brent's method, a proposal must be at most half the stride before last.
        let is_converging = proposed < gap && proposed <= strides[0] / 2;
        let stride = if evaluation < MOST_PROPOSALS && is_converging {
            proposed
        } else if !is_probed && (gap <= reach || proposed >= gap && is_moderate(end)) {
            gap
        } else if crosses_zero {
            // Half of all numbers are tiny, so cross them in one step.
            rank(x).unsigned_abs()
        } else if x == 0.0 {
            // Zero has no scale to widen from, so go most of the way, but not beyond 1.
            gap.saturating_sub(reach).max(gap / 2).min(rank(1.0) as u64).max(1)
        } else if gap / 2 > reach {
            // Most roots are near the last point, so widen the search by degrees.
            reach = reach.saturating_mul(2);
            reach / 2
        } else {
            (gap / 2).max(1)
        };
        strides = [strides[1], stride];
        x = unrank((rank(x) as i128 + stride as i128 * i128::from(direction)) as i64);
    }
    Root::Below(x)
}

/// Whether an end of the range is a real limit, worth a look, and not a stand-in for 0 or ∞.
fn is_moderate(end: f64) -> bool {
    MODERATE.contains(end.abs())
}

/// A number's position among all numbers.
fn rank(x: f64) -> i64 {
    let magnitude = x.abs().to_bits() as i64;
    if x < 0.0 { -magnitude } else { magnitude }
}

fn unrank(rank: i64) -> f64 {
    f64::from_bits(rank.unsigned_abs()).copysign(rank as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: Interval = Interval::new(-1e300, 1e300);

    #[test]
    fn corners_a_jump_whatever_is_proposed() {
        let proposers: [fn(f64) -> f64; 5] =
            [|_| f64::NAN, |x| x, |x| x * 1.001, |x| -x, |_| f64::INFINITY];
        for jump in [-3e250, -2.0, -1e-200, 0.0, 1e-310, 7e-9, 1.0, 4e123] {
            for (propose, start) in proposers.iter().flat_map(|p| [(p, 5.0), (p, -1e-9), (p, 0.0)])
            {
                let mut evaluations = 0;
                let root = find_root(ALL, start, |x| {
                    evaluations += 1;
                    if x < jump { Probe::Higher(propose(x)) } else { Probe::Lower(propose(x)) }
                });
                assert_eq!(root, Root::Between(jump.next_down(), jump));
                assert!(evaluations < 200, "{evaluations} evaluations for {jump} from {start}");
            }
        }
    }

    #[test]
    fn says_which_side_the_root_is_on() {
        let search =
            |root: f64| find_root(Interval::new(1.0, 2.0), 1.5, |x| Probe::rising(x - root, root));
        assert_eq!(search(0.5), Root::Below(1.0));
        assert_eq!(search(1.25), Root::At(1.25));
        assert_eq!(search(9.0), Root::Above(2.0));
    }
}
