//! `admits` and `limit`, alone and in batches, against the search for the zero-temperature curve.

mod batches;
mod draw;
mod search;
