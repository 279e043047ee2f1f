//! The ranks of an MPI job, in a line. No call here rounds, so their number cannot change an answer.

use std::{panic, process};

use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::point_to_point::send_receive_into;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};

/// Bytes in one broadcast, since MPI counts in 32 bits.
const PIECE: usize = 1 << 30;

pub struct Ranks {
    world: SimpleCommunicator,
    _finalizes_on_drop: Universe,
}

impl Ranks {
    pub fn start() -> Self {
        // Unwinding would finalize MPI, which waits for ranks that are waiting for this one.
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            report(panic);
            process::abort();
        }));
        let universe = mpi::initialize().expect("MPI is started once");
        Self { world: universe.world(), _finalizes_on_drop: universe }
    }

    pub fn index(&self) -> usize {
        self.world.rank() as usize
    }

    pub fn count(&self) -> usize {
        self.world.size() as usize
    }

    /// Rank 0's `bytes`, on every rank.
    pub fn broadcast(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        let (root, mut len) = (self.world.process_at_rank(0), bytes.len());
        root.broadcast_into(&mut len);
        bytes.resize(len, 0);
        for piece in bytes.chunks_mut(PIECE) {
            root.broadcast_into(piece);
        }
        bytes
    }

    /// Swaps `edges` for `ghosts` with the left and right neighbours, where there are any.
    pub fn exchange(&self, edges: [&[f64]; 2], ghosts: [&mut [f64]; 2]) {
        let rank = self.world.rank();
        // Even ranks turn right first and odd ranks left, so pairs meet without a chain of waits.
        for side in if rank % 2 == 0 { [1, 0] } else { [0, 1] } {
            let neighbour = [rank - 1, rank + 1][side];
            if (0..self.world.size()).contains(&neighbour) {
                let neighbour = self.world.process_at_rank(neighbour);
                send_receive_into(edges[side], &neighbour, ghosts[side], &neighbour);
            }
        }
    }

    /// The largest of the ranks' values.
    pub fn max(&self, value: f64) -> f64 {
        let mut max = value;
        self.world.all_reduce_into(&value, &mut max, SystemOperation::max());
        max
    }

    /// The sum of the ranks' counts.
    pub fn sum(&self, count: u64) -> u64 {
        let mut sum = 0;
        self.world.all_reduce_into(&count, &mut sum, SystemOperation::sum());
        sum
    }

    /// On rank 0, every rank's `numbers` in order. Elsewhere, nothing.
    pub fn gather(&self, numbers: &[f64]) -> Vec<f64> {
        if self.index() > 0 {
            self.world.process_at_rank(0).send(numbers);
            return Vec::new();
        }
        let mut all = numbers.to_vec();
        for rank in 1..self.world.size() {
            all.extend(self.world.process_at_rank(rank).receive_vec::<f64>().0);
        }
        all
    }

    /// Ends every rank, if there are others: they would wait for this one for ever.
    pub fn abort(&self) {
        if self.count() > 1 {
            self.world.abort(1);
        }
    }
}
