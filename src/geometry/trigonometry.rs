//! Sines and arctangents that are inlined and use no table. A cycle needs hundreds, and these take half the library's time.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

/// Adding this rounds a number to a whole one, which is then in the lowest bits.
const ROUNDING: f64 = 1.5 * (1_u64 << 52) as f64;
/// π / 2 in two parts, the first so short that its multiples are exact.
const QUARTER_TURN: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];
/// The Taylor series in x² of cos(x), sin(x) / x and atan(x) / x.
const SERIES: [[f64; 8]; 3] = {
    let (mut series, mut i) = ([[1.0; 8]; 3], 1);
    while i < 8 {
        let n = 2.0 * i as f64;
        series[0][i] = -series[0][i - 1] / ((n - 1.0) * n);
        series[1][i] = -series[1][i - 1] / (n * (n + 1.0));
        series[2][i] = -series[2][i - 1] * (n - 1.0) / (n + 1.0);
        i += 1;
    }
    series
};

/// By Estrin's scheme, whose parts do not wait for each other.
#[inline(always)]
fn polynomial(c: &[f64; 8], x: f64) -> f64 {
    let half = |i: usize| (c[i] + c[i + 1] * x) + (c[i + 2] + c[i + 3] * x) * (x * x);
    half(0) + half(4) * ((x * x) * (x * x))
}

/// Exact to 2e-15, for angles up to a million.
#[inline(always)]
pub(crate) fn sin_cos(angle: f64) -> (f64, f64) {
    let rounded = angle * FRAC_2_PI + ROUNDING;
    let (quarters, bits) = (rounded - ROUNDING, rounded.to_bits());
    let rest = angle - quarters * QUARTER_TURN[0] - quarters * QUARTER_TURN[1];
    let (sin, cos) =
        ((rest * polynomial(&SERIES[1], rest * rest)).to_bits(), polynomial(&SERIES[0], rest * rest).to_bits());
    let swap = (sin ^ cos) & (bits & 1).wrapping_neg();
    let signed = |value: u64, quarters: u64| f64::from_bits(value ^ swap ^ ((quarters & 2) << 62));
    (signed(sin, bits), signed(cos, bits.wrapping_add(1)))
}

/// sin(x) / x, which is 1 at 0.
#[inline(always)]
pub(crate) fn sinc(x: f64) -> f64 {
    if x.abs() < FRAC_PI_4 { polynomial(&SERIES[1], x * x) } else { sin_cos(x).0 / x }
}

/// The direction of the vector (`x`, `y`), to 2e-8.
#[inline(always)]
pub(crate) fn rough_atan2(y: f64, x: f64) -> f64 {
    let (less, more) = if y.abs() < x.abs() { (y.abs(), x.abs()) } else { (x.abs(), y.abs()) };
    let (from, rise, run) =
        if less > (SQRT_2 - 1.0) * more { (FRAC_PI_4, less - more, less + more) } else { (0.0, less, more) };
    let slope = rise / (run + f64::MIN_POSITIVE);
    let angle = from + slope * polynomial(&SERIES[2], slope * slope);
    let angle = if y.abs() > x.abs() { FRAC_PI_2 - angle } else { angle };
    (if x < 0.0 { PI - angle } else { angle }).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_library_all_round() {
        let angles =
            (-4000..4000).map(|i| f64::from(i) * 0.003).chain([FRAC_PI_4, FRAC_PI_2, PI, -PI, 1e-200, 999_999.9]);
        for angle in angles {
            let (sin, cos) = sin_cos(angle);
            assert!((sin - angle.sin()).abs().max((cos - angle.cos()).abs()) < 2e-15, "{angle}");
            assert!((sinc(angle) * angle - sin).abs() < 1e-15, "{angle}");
            assert!((rough_atan2(3.0 * sin, 3.0 * cos) - sin.atan2(cos)).abs() < 2e-8, "{angle}");
        }
        assert_eq!((sin_cos(0.0), sinc(0.0), rough_atan2(0.0, 0.0)), ((0.0, 1.0), 1.0, 0.0));
    }
}
