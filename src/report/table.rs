//! Tables that read well in a terminal and are also Markdown.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row with a cell for each column.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || [&self.columns].into_iter().chain(&self.rows);
        let width = |column: usize| lines().map(|cells| cells[column].chars().count()).fold(3, usize::max);
        let widths: Vec<usize> = (0..self.columns.len()).map(width).collect();
        let rule = widths.iter().map(|&width| format!("{:->width$}", ':')).collect();
        for cells in [&self.columns, &rule].into_iter().chain(&self.rows) {
            cells.iter().zip(&widths).try_for_each(|(cell, &width)| write!(f, "| {cell:>width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

/// For printing with so many decimals: what would show as -0.0 becomes 0.
pub(crate) fn without_minus_zero(value: f64, decimals: i32) -> f64 {
    if value.abs() < 0.5 * 0.1f64.powi(decimals) { 0.0 } else { value }
}
