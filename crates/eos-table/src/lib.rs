//! Builds, imports, repairs, evaluates and stores equation-of-state tables.
