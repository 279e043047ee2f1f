//! The paper's lemmas and theorems as property tests, on mixtures with drawn parameters.

mod admissible_set;
mod declarations;
mod draw;
mod identities;
mod limiter;
mod stability;
mod zero_curve;

#[track_caller]
fn assert_close(ours: f64, exact: f64, tolerance: f64) {
    assert!((ours - exact).abs() <= tolerance, "{ours:e} is not {exact:e} ± {tolerance:e}");
}
