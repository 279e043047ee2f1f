//! The only rank of a build without MPI. Its calls are those of `mpi.rs`.

pub struct Ranks;

impl Ranks {
    pub fn start() -> Self {
        Self
    }

    pub fn index(&self) -> usize {
        0
    }

    pub fn count(&self) -> usize {
        1
    }

    pub fn broadcast(&self, bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }

    pub fn exchange(&self, _edges: [&[f64]; 2], _ghosts: [&mut [f64]; 2]) {}

    pub fn max(&self, value: f64) -> f64 {
        value
    }

    pub fn sum(&self, count: u64) -> u64 {
        count
    }

    pub fn gather(&self, numbers: &[f64]) -> Vec<f64> {
        numbers.to_vec()
    }

    pub fn abort(&self) {}
}
