//! σ of the textbook: score = (1 − s) · own + s · the mean over the neighbouring samples, where one that is not
//! admissible counts as 0. It keeps the robot's sides further from obstacles.

use super::window::Window;
use crate::geometry::Twist;
use crate::params::Dwa;

#[derive(Debug, Default)]
pub(super) struct Smoothing {
    /// The best score at each speed and turn rate of the grid, and each sample's own.
    grid: Vec<f64>,
    scores: Vec<Option<f64>>,
}

impl Smoothing {
    /// The index of the admissible sample whose smoothed score is the best.
    pub fn best(
        &mut self,
        params: &Dwa,
        window: &Window,
        samples: &[Twist],
        scores: impl Iterator<Item = Option<f64>>,
    ) -> Option<usize> {
        let (rows, columns) = (params.vx_samples.max(2), params.vtheta_samples.max(2));
        let place = |value: f64, [low, high]: [f64; 2], count: usize| {
            (((value - low) / (high - low) * (count - 1) as f64).round() as usize).min(count - 1)
        };
        let cell = |sample: &Twist| (place(sample.vx, window.0[0], rows), place(sample.wz, window.0[2], columns));
        self.scores.clear();
        self.scores.extend(scores);
        self.grid.clear();
        self.grid.resize(rows * columns, f64::NAN);
        for ((row, column), score) in samples.iter().map(cell).zip(&self.scores) {
            self.grid[row * columns + column] = self.grid[row * columns + column].max(score.unwrap_or(0.0));
        }
        let smoothed =
            samples.iter().map(cell).zip(&self.scores).enumerate().filter_map(|(index, ((row, column), own))| {
                let near = |at: usize, count: usize| at.saturating_sub(1)..(at + 2).min(count);
                let round =
                    near(row, rows).flat_map(|row| near(column, columns).map(move |column| row * columns + column));
                let (sum, count) = round
                    .map(|i| self.grid[i])
                    .filter(|score| !score.is_nan())
                    .fold((0.0, 0.0), |(sum, count), score| (sum + score, count + 1.0));
                Some((index, (*own)? * (1.0 - params.objective_smoothing) + params.objective_smoothing * sum / count))
            });
        smoothed.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}
