//! Soft limits.

/// A residual of 1 stands for going over a limit by 1 / `STIFFNESS` of it. Measuring in shares of the limit lets the
/// same weights serve a slow robot and a fast one.
const STIFFNESS: f64 = 2.5;

/// How far `value` is outside ±`limit`, in units of `scale`, and the derivative of that; `None` if it is well inside.
#[inline(always)]
pub(super) fn excess(value: f64, limit: f64, scale: f64, epsilon: f64) -> Option<(f64, f64)> {
    let excess = STIFFNESS * (value.abs() - limit) + epsilon * limit;
    (excess > 0.0).then(|| (excess / scale, (STIFFNESS / scale).copysign(value)))
}
