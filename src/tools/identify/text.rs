//! The findings in words.

use std::fmt;

use super::axis::{Axis, Estimate, Limit};
use super::findings::Findings;
use super::recording::AXIS_NAMES;
use super::traction::Traction;

pub(super) const UNITS: [&str; 3] = ["m/s", "m/s", "rad/s"];

fn ranged(Estimate { value, low, high }: Estimate, unit: &str) -> String {
    format!("{value:.3}{unit} ({low:.3} to {high:.3})")
}

fn limit(Limit { limit, seen }: Limit, unit: &str) -> String {
    limit.map_or_else(|| format!("no limit shows; it did {seen:.2}{unit}²"), |it| ranged(it, &format!("{unit}²")))
}

fn write_axis(f: &mut fmt::Formatter<'_>, axis: &Axis, name: &str, unit: &str) -> fmt::Result {
    let Axis { seconds, greatest_command, rms_error, .. } = axis;
    writeln!(f, "The {name}, from {seconds:.1} s of commands up to {greatest_command:.2}{unit}:")?;
    let unsure = if axis.timing_known { "" } else { ", too unsure to use" };
    writeln!(f, "  delay         {}{unsure}", ranged(axis.delay_s, " s"))?;
    writeln!(f, "  lag           {}{unsure}", ranged(axis.lag_s, " s"))?;
    writeln!(f, "  gain          {}", ranged(axis.gain, ""))?;
    writeln!(f, "  acceleration  {}", limit(axis.acceleration, unit))?;
    writeln!(f, "  braking       {}", limit(axis.braking, unit))?;
    match (axis.dead_band, axis.least_command_obeyed) {
        (Some(band), _) => writeln!(f, "  dead band     {}", ranged(band, unit))?,
        (None, Some(least)) => writeln!(f, "  dead band     none shows; it obeyed {least:.3}{unit}")?,
        (None, None) => writeln!(f, "  dead band     not known")?,
    }
    writeln!(f, "  model error   {rms_error:.3}{unit} (root mean square)")?;
    if axis.disturbed_s > 0.0 {
        writeln!(
            f,
            "  left out      {:.1} s in which it moved quite otherwise, as in a bump or a slide",
            axis.disturbed_s
        )?;
    }
    Ok(())
}

fn write_traction(f: &mut fmt::Formatter<'_>, traction: &Traction) -> fmt::Result {
    let Traction { limit, sliding_s, sideways_speed, .. } = *traction;
    writeln!(f, "The tyres:")?;
    writeln!(f, "  slip          up to {sideways_speed:.2} m/s sideways")?;
    match limit {
        Some(limit) => writeln!(f, "  traction      {}, from {sliding_s:.1} s of sliding", ranged(limit, " m/s²")),
        None => writeln!(f, "  traction      no limit shows"),
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |text: &str| text.replace(char::is_control, "\u{fffd}");
        match &self.recordings[..] {
            [only] => writeln!(f, "{}", plain(only))?,
            all => writeln!(f, "{} recordings", all.len())?,
        }
        self.warnings.iter().try_for_each(|warning| writeln!(f, "Warning: {}.", plain(warning)))?;
        for (place, axis) in self.axes().into_iter().enumerate() {
            axis.map_or(Ok(()), |axis| write_axis(f, axis, AXIS_NAMES[place], &format!(" {}", UNITS[place])))?;
        }
        self.traction.iter().try_for_each(|traction| write_traction(f, traction))?;
        write!(f, "In brackets is the range that the recordings leave possible.")?;
        if !self.not_exercised.is_empty() {
            write!(f, "\nNot exercised:")?;
        }
        self.not_exercised.iter().try_for_each(|what| write!(f, "\n  {what}"))
    }
}
