//! Materials that are continued beyond their ranges, and cells of them.

mod cells;
#[path = "../auto/draw.rs"]
#[allow(dead_code, reason = "shared with the tests of `auto`")]
mod draw;
mod shelf;
mod surface;
