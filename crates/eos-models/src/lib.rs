//! Analytic equations of state with exact derivatives.
