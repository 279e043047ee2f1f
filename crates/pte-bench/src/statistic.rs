//! The rows of the paper's tables.

/// A figure that describes one method in one experiment.
///
/// As in the paper, a trial's means and maxima are over the cells that all of its four methods
/// solve. Those of the other experiments are over the cells that the method itself solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The seconds spent on all cells.
    TotalTime,
    /// The percentage of cells not solved.
    FailureRate,
    /// The number of cells that the means and maxima are over.
    AveragedCells,
    /// The mean seconds a cell.
    MeanTime,
    /// The mean evaluations of the whole mixture.
    MeanEvaluations,
    /// The mean of |P − P₀|/|P₀|, which the paper calls a residual.
    MeanPressureError,
    /// Its maximum.
    MaxPressureError,
    /// The mean of |T − T₀|/T₀.
    MeanTemperatureError,
    /// Its maximum.
    MaxTemperatureError,
}

impl Statistic {
    /// In the order of the paper's tables, each with its key in CSV and its label in the report.
    pub(crate) const ROWS: [(Self, &str, &str); 9] = [
        (Self::TotalTime, "total_seconds", "Total time (s)"),
        (Self::FailureRate, "failure_percent", "Failure rate (%)"),
        (Self::AveragedCells, "averaged_cells", "Cells averaged"),
        (Self::MeanTime, "mean_seconds", "Mean time (s)"),
        (Self::MeanEvaluations, "mean_evaluations", "Mean evaluations"),
        (Self::MeanPressureError, "mean_P_error", "Mean P error"),
        (Self::MaxPressureError, "max_P_error", "Largest P error"),
        (Self::MeanTemperatureError, "mean_T_error", "Mean T error"),
        (Self::MaxTemperatureError, "max_T_error", "Largest T error"),
    ];

    /// With about the paper's digits.
    pub(crate) fn format(self, value: f64) -> String {
        match self {
            // A few failures in a grid test must not read as none.
            Self::FailureRate if 0.0 < value && value < 0.01 => format!("{value:.4}"),
            Self::FailureRate => format!("{value:.2}"),
            Self::AveragedCells => format!("{value:.0}"),
            Self::MeanEvaluations if value < 100.0 => format!("{value:.1}"),
            Self::MeanEvaluations => format!("{value:.0}"),
            Self::MeanTime => format!("{value:.1e}"),
            _ => format!("{value:.2e}"),
        }
    }
}
