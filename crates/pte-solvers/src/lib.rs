//! Pressure-temperature equilibrium solvers for multi-material cells, one at a time or in vectorised batches.
