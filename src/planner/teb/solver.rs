//! The normal equations, which are banded, and their Cholesky solution in time linear in the band's length.

/// The most variables that one term joins: three poses and the two times between them.
pub(super) const SPAN: usize = 11;
/// A row holds the diagonal and what lies to its right, padded to whole vectors.
const ROW: usize = 12;

/// JᵀJ and Jᵀr of a weighted least-squares problem.
#[derive(Clone, Debug, Default)]
pub(super) struct NormalEquations {
    /// `rows[i][k]` is the element at row i and column i + k. There are `ROW` spare rows, so that no loop has a tail.
    rows: Vec<[f64; ROW]>,
    gradient: Vec<f64>,
    /// The weighted sum of squares.
    pub cost: f64,
}

impl NormalEquations {
    pub fn with_capacity(variables: usize) -> Self {
        Self { rows: Vec::with_capacity(variables + ROW), gradient: Vec::with_capacity(variables + ROW), cost: 0.0 }
    }

    pub fn reset(&mut self, variables: usize) {
        self.rows.clear();
        self.rows.resize(variables + ROW, [0.0; ROW]);
        self.gradient.clear();
        self.gradient.resize(variables + ROW, 0.0);
        self.cost = 0.0;
    }

    /// Adds a residual that depends on the `N` variables from `first`.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, first: usize, weight: f64, residual: f64, jacobian: &[f64; N]) {
        const { assert!(N <= SPAN) };
        self.cost += weight * residual * residual;
        let (rows, gradient) = (&mut self.rows[first..first + N], &mut self.gradient[first..first + N]);
        for i in 0..N {
            let weighted = weight * jacobian[i];
            gradient[i] += weighted * residual;
            for k in 0..N - i {
                rows[i][k] += weighted * jacobian[i + k];
            }
        }
    }

    /// Solves (JᵀJ + damping · I) · step = −Jᵀr, with the first `fixed` variables held, as L·D·Lᵀ in `factor`.
    ///
    /// Returns the fall in cost that the linear model predicts, or `None` if the numbers have broken down.
    #[inline(always)]
    pub fn solve(&self, fixed: usize, damping: f64, factor: &mut NormalEquations) -> Option<f64> {
        let variables = self.rows.len() - ROW;
        factor.rows.clone_from(&self.rows);
        factor.gradient.clone_from(&self.gradient);
        let NormalEquations { rows, gradient: step, .. } = factor;
        for i in fixed..variables {
            let (row, below) = rows[i..i + SPAN].split_first_mut()?;
            let pivot = row[0] + damping;
            if pivot <= 0.0 {
                return None;
            }
            let (source, inverse) = (*row, 1.0 / pivot);
            let (head, rest) = step[i..i + SPAN].split_first_mut()?;
            for k in 1..SPAN {
                let multiplier = source[k] * inverse;
                row[k] = multiplier;
                rest[k - 1] -= multiplier * *head;
                for j in 0..SPAN - k {
                    below[k - 1][j] -= multiplier * source[k + j];
                }
            }
            *head *= -inverse;
        }
        for i in (fixed..variables).rev() {
            let known: f64 = (1..SPAN).rev().map(|k| rows[i][k] * step[i + k]).sum();
            step[i] -= known;
        }
        step[..fixed].fill(0.0);
        let fall: f64 = (fixed..variables).map(|i| step[i] * (damping * step[i] - self.gradient[i])).sum();
        fall.is_finite().then_some(fall)
    }

    /// The step that [`Self::solve`] left in its `factor`.
    pub fn step(&self) -> &[f64] {
        &self.gradient[..self.gradient.len() - ROW]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn the_banded_solution_is_the_dense_one() {
        let (variables, fixed, damping) = (43, 3, 0.01);
        let mut random = fastrand::Rng::with_seed(1);
        let mut normal = NormalEquations::default();
        normal.reset(variables);
        let (mut jacobian, mut residuals) = (DMatrix::zeros(200, variables), DVector::zeros(200));
        for row in 0..200 {
            let (first, entries) = (random.usize(0..=variables - SPAN), [(); SPAN].map(|()| random.f64() - 0.5));
            residuals[row] = random.f64();
            jacobian.view_mut((row, first), (1, SPAN)).copy_from_slice(&entries);
            normal.add(first, 1.0, residuals[row], &entries);
        }
        let free = jacobian.columns(fixed, variables - fixed);
        let matrix = free.transpose() * free + DMatrix::identity(variables - fixed, variables - fixed) * damping;
        let dense = matrix.cholesky().unwrap().solve(&-(free.transpose() * &residuals));

        let mut factor = NormalEquations::default();
        let fall = normal.solve(fixed, damping, &mut factor).unwrap();
        assert_eq!(factor.step()[..fixed], [0.0; 3]);
        assert!((DVector::from_column_slice(&factor.step()[fixed..]) - &dense).amax() < 1e-10);
        assert!((normal.cost - fall - (free * dense + residuals).norm_squared()).abs() < 1e-9);
    }
}
