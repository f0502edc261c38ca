//! Closed intervals. Each operation gives an interval that holds its result for all values of its operands.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Mul, Sub};

use super::sin_cos;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ZERO: Self = Self::at(0.0);

    pub const fn at(value: f64) -> Self {
        Self { low: value, high: value }
    }

    #[inline]
    pub fn between(a: f64, b: f64) -> Self {
        Self::at(a).hull(Self::at(b))
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        let low = if self.low < other.low { self.low } else { other.low };
        Self { low, high: if self.high > other.high { self.high } else { other.high } }
    }

    #[inline]
    pub fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    #[inline]
    pub fn radius(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    /// The end that is further from zero.
    #[inline]
    pub fn furthest(self) -> f64 {
        if self.high >= -self.low { self.high } else { self.low }
    }

    /// The value that is nearest to `value`.
    #[inline]
    pub fn nearest(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// The image under a function that never falls.
    #[inline]
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { low: rising(self.low), high: rising(self.high) }
    }

    /// For a `fraction` from 0 to 1.
    #[inline]
    pub fn lerp(self, other: Self, fraction: f64) -> Self {
        let part = |from: f64, to: f64| from * (1.0 - fraction) + to * fraction;
        Self { low: part(self.low, other.low), high: part(self.high, other.high) }
    }

    /// The cosines and the sines of these angles.
    #[inline]
    pub fn cos_sin(self) -> [Self; 2] {
        let (low, high) = (sin_cos(self.low), sin_cos(self.high));
        let holds = |angle: f64| angle + TAU * (((self.low - angle) / TAU).ceil()) <= self.high;
        let is_small = self.low > -FRAC_PI_2 && self.high < FRAC_PI_2;
        let (cos, sin) = (Self::between(low.1, high.1), Self::between(low.0, high.0));
        if is_small {
            return [Self { high: if self.low * self.high < 0.0 { 1.0 } else { cos.high }, ..cos }, sin];
        }
        [(cos, 0.0), (sin, FRAC_PI_2)].map(|(ends, peak)| Self {
            low: if holds(peak + PI) { -1.0 } else { ends.low },
            high: if holds(peak) { 1.0 } else { ends.high },
        })
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { low: self.low - other.high, high: self.high - other.low }
    }
}

impl Mul<f64> for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::between(self.low * factor, self.high * factor)
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        (self * other.low).hull(self * other.high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_result_lies_in_the_interval_of_results() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let (a, b) = (random.f64() * 12.0 - 6.0, random.f64().powi(3) * 8.0);
            (Interval::between(a, a + b), a + b * random.f64())
        };
        for _ in 0..5000 {
            let ((one, x), (other, y)) = (draw(), draw());
            let [cos, sin] = one.cos_sin();
            for (found, value) in [(one * other, x * y), (one - other, x - y), (cos, x.cos()), (sin, x.sin())] {
                assert!((found.nearest(value) - value).abs() < 1e-12, "{value} in {found:?} for {one:?}");
            }
        }
    }
}
