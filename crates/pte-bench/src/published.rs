//! The figures that the paper prints.

use pte_solvers::Method;

use crate::{Experiment, Statistic};

const TABLES: &str = include_str!("published.csv");

impl Experiment {
    /// The paper's figure, if it gives one. It shows its grid tests only as pictures.
    pub fn published(&self, statistic: Statistic, method: Method) -> Option<f64> {
        self.printed(statistic, method)?.parse().ok()
    }

    /// The same, with the paper's digits.
    pub(crate) fn printed(&self, statistic: Statistic, method: Method) -> Option<&'static str> {
        let (_, key, _) = Statistic::ROWS.into_iter().find(|row| row.0 == statistic)?;
        let mut rows =
            TABLES.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(','));
        let column = rows.next()?.position(|name| name == method.name())?;
        rows.find(|row| row.clone().take(2).eq([self.name(), key]))?.nth(column)
    }
}
