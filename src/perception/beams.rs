//! The sensor model: what each beam of a scan says.
//!
//! Drivers write +∞, 0, NaN or a range beyond `range_max` where nothing came back, and filters write the same values
//! over a sector that they mask. One scan cannot tell the two apart. But a masked beam never has an echo, so a beam's
//! silence means open space once that beam has had one.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use crate::error::{InputError, require};
use crate::geometry::wrap;

/// No range under this is a measurement, and none over the second, m.
const LEAST_RANGE: f64 = 1e-3;
const GREATEST_RANGE: f64 = 1000.0;
/// Hokuyo's lasers give an error code in millimetres where nothing came back. It is under this, m.
const ERROR_CODES: f64 = 0.02;
/// Noise may place a return from the robot's own body this far outside its outline, m.
pub(super) const BODY_NOISE: f64 = 0.04;
/// Nothing real leaves this much of the view between two scans, rad. A sector that does has been masked or covered.
const SUDDEN: f64 = PI / 6.0;
/// A laser is among walls if this share of its beams have had an echo.
const ENCLOSED: f64 = 0.8;
/// No camera sees less than this, rad. A narrower patch of echoes ahead is one obstacle in the open.
const NARROWEST_VIEW: f64 = 0.9;

/// What a laser measured, in its own frame, as its driver gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beams<'a> {
    /// The angle of the first beam, and from each to the next.
    pub first: f64,
    pub step: f64,
    /// `range_min` and `range_max`.
    pub nearest: f64,
    pub farthest: f64,
    pub ranges: &'a [f32],
}

impl Beams<'_> {
    pub const MOST: usize = 100_000;

    pub fn check(&self) -> Result<(), InputError> {
        let (Self { first, step, nearest, farthest, .. }, count) = (*self, self.ranges.len());
        require(count > 0, || "it has no beams".into())?;
        require(count <= Self::MOST, || format!("it has {count} beams, over the limit of {}", Self::MOST))?;
        require(first.is_finite() && step.is_finite(), || "its angles are not finite".into())?;
        require(step != 0.0 || count < 2, || "its angle_increment is zero".into())?;
        require(nearest.is_finite() && nearest.max(0.0) < farthest, || {
            format!("its ranges are said to run from {} to {}", nearest as f32, farthest as f32)
        })
    }
}

/// What a beam says, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    /// Nothing: it met the robot's body or something too near to measure, or it only pads the scan.
    Blocked,
    /// Nothing: no echo came, and it may be masked. The space is unseen.
    Mute,
    /// No echo came. The space counts as seen, but that is no evidence against an obstacle that was seen there.
    Open,
    /// No echo came, though one could have. That is weak evidence against an obstacle, since a dark one gives none.
    NoEcho,
    /// It is clear up to an echo that is no obstacle, such as the floor's.
    Clear,
    /// It is clear up to an obstacle.
    Hit,
}

/// Where a point on a beam is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// Inside the robot's outline.
    Body,
    /// Outside it by no more than [`BODY_NOISE`].
    Rim,
    /// On the floor, or above the robot.
    Harmless,
    Obstacle,
}

/// What a driver wrote for a beam.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Value {
    #[default]
    Range,
    /// +∞, which REP 117 gives for no echo.
    Infinite,
    /// Exactly `range_max`.
    Greatest,
    NotANumber,
    /// Or an error code.
    Zero,
    /// Beyond `range_max`, which Nav2 ignores, and so is what filters write to have a beam ignored.
    Beyond,
    /// −∞.
    TooNear,
}

/// What one beam has shown so far.
#[derive(Clone, Copy, Debug, Default)]
struct Past {
    last: Value,
    /// Whether it has had an echo from beyond the robot, or else one from its body.
    has_echoed: bool,
    meets_body: bool,
    /// Whether its sector has fallen silent at once since its last echo.
    was_cut_off: bool,
}

/// The settings that a scan is read by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub inf_is_valid: Option<bool>,
    pub min_range: f64,
    /// The laser's own angle that points straight behind the robot.
    pub behind: f64,
}

/// What one laser has shown of its habits.
#[derive(Debug, Default)]
pub(super) struct Habits {
    past: Vec<Past>,
    first: f64,
    step: f64,
    /// Whether it has ever sent +∞. Then that is its word for no echo, and the others are for a failure.
    sends_infinity: bool,
    /// Its last `range_max`, and whether that is only the greatest range of each scan, as some of SICK's lasers have it.
    stated: Option<(f64, bool)>,
    /// How far it sees, m.
    pub reach: f64,
    /// Whether a return has come from inside the robot's outline.
    pub sees_body: bool,
}

impl Habits {
    /// What each beam says, and up to what range. `place` is given a beam's number and a range along it.
    pub fn read(&mut self, beams: &Beams, rules: Rules, place: impl Fn(usize, f64) -> Place) -> Vec<(Reading, f32)> {
        self.align(beams);
        let farthest = self.take_range_max(beams);
        let values: Vec<Value> =
            beams.ranges.iter().map(|&range| value(range.into(), beams.nearest, farthest)).collect();
        self.sends_infinity |= values.contains(&Value::Infinite);
        self.doubt_sudden_silence(&values);
        let least = beams.nearest.max(rules.min_range).max(LEAST_RANGE);
        let is_full_circle = self.is_full_circle();
        let mut readings = Vec::with_capacity(values.len());
        for (beam, (&value, &given)) in values.iter().zip(beams.ranges).enumerate() {
            let (past, range) = (&mut self.past[beam], f64::from(given));
            past.last = value;
            readings.push(match value {
                Value::Range if range < least => (Reading::Blocked, 0.0),
                Value::Range => {
                    let place = place(beam, range);
                    self.sees_body |= matches!(place, Place::Body);
                    (past.echo(place), given)
                }
                Value::TooNear => {
                    // What has always been too near is the robot itself, if most of the way there lies inside it.
                    let at = if past.has_echoed { beams.nearest } else { beams.nearest / 2.0 };
                    let is_own =
                        beams.nearest <= rules.min_range || past.meets_body || matches!(place(beam, at), Place::Body);
                    (if is_own { Reading::Blocked } else { Reading::Hit }, least as f32)
                }
                _ => (past.silence(rules.inf_is_valid, self.sends_infinity, is_full_circle), self.reach as f32),
            });
        }
        if let Some(masked) = self.masked_rear(rules) {
            let count = readings.len();
            masked.for_each(|beam| readings[beam % count] = (Reading::Blocked, 0.0));
        }
        readings
    }

    fn is_full_circle(&self) -> bool {
        (self.past.len() as f64 + 1.5) * self.step.abs() >= TAU
    }

    /// Keeps each beam's past with its angle. Some drivers send another number of beams in each scan.
    fn align(&mut self, beams: &Beams) {
        if (self.first, self.step, self.past.len()) != (beams.first, beams.step, beams.ranges.len()) {
            let old = |beam: usize| {
                let turn = (beams.first + beams.step * beam as f64 - self.first) / self.step + 0.5;
                self.past.get(turn.rem_euclid(TAU / self.step.abs()) as usize).copied().unwrap_or_default()
            };
            self.past = (0..beams.ranges.len()).map(old).collect();
            (self.first, self.step) = (beams.first, beams.step);
        }
    }

    /// Updates the reach, and gives the least range that is no echo.
    fn take_range_max(&mut self, beams: &Beams) -> f64 {
        let at_most = beams.ranges.iter().filter(|&&range| f64::from(range) == beams.farthest).count();
        let varies = self.stated.is_some_and(|(last, is_greatest)| is_greatest || last != beams.farthest);
        let is_greatest = varies && (1..=3).contains(&at_most);
        self.stated = Some((beams.farthest, is_greatest));
        self.reach = beams.farthest.max(if is_greatest { self.reach } else { 0.0 }).min(GREATEST_RANGE);
        if is_greatest { GREATEST_RANGE } else { self.reach }
    }

    /// Takes back its echoes from each sector that has fallen silent at once.
    fn doubt_sudden_silence(&mut self, values: &[Value]) {
        let mut first = 0;
        for run in values.chunk_by(|a, b| a == b) {
            let sector = &mut self.past[first..first + run.len()];
            first += run.len();
            let was_heard = sector.iter().any(|past| past.has_echoed || past.was_cut_off);
            let changed = sector.iter().filter(|past| past.last != run[0]).count();
            if !matches!(run[0], Value::Range | Value::TooNear) && changed as f64 * self.step.abs() >= SUDDEN {
                sector.iter_mut().for_each(|past| (past.has_echoed, past.was_cut_off) = (false, was_heard));
            }
        }
    }

    /// The beams of a sector behind the robot that have never had an echo, though nearly all the others have. That is
    /// what a camera's view looks like when it is padded to a full circle with +∞. The numbers may run past the last.
    fn masked_rear(&self, rules: Rules) -> Option<Range<usize>> {
        let (count, spacing) = (self.past.len(), self.step.abs());
        if rules.inf_is_valid.is_some() || !self.is_full_circle() {
            return None;
        }
        let rear = count + ((rules.behind - self.first) / self.step).rem_euclid(TAU / spacing) as usize % count;
        let is_mute = |beam: &usize| !self.past[beam % count].has_echoed;
        let half = count / 2;
        let start = (rear - half..=rear).rev().take_while(is_mute).last()?;
        let end = (rear..=rear + half).take_while(is_mute).last()? + 1;
        let echoed = self.past.iter().filter(|past| past.has_echoed).count() as f64;
        let aside = (start + half - rear).min((rear + half).saturating_sub(end)) as f64 * spacing;
        let is_between = aside >= NARROWEST_VIEW / 2.0 && (end - start) as f64 * spacing >= SUDDEN;
        (is_between && echoed >= ENCLOSED * count.saturating_sub(end - start) as f64).then_some(start..end)
    }
}

fn value(range: f64, nearest: f64, farthest: f64) -> Value {
    match range {
        f64::INFINITY => Value::Infinite,
        f64::NEG_INFINITY => Value::TooNear,
        _ if range == farthest => Value::Greatest,
        _ if range > farthest => Value::Beyond,
        _ if range >= nearest.clamp(LEAST_RANGE, ERROR_CODES) => Value::Range,
        _ if range.is_nan() => Value::NotANumber,
        _ => Value::Zero,
    }
}

impl Past {
    fn echo(&mut self, place: Place) -> Reading {
        match place {
            Place::Body => {
                self.meets_body = !self.has_echoed;
                Reading::Blocked
            }
            Place::Rim if self.meets_body => Reading::Blocked,
            Place::Rim => Reading::Hit,
            Place::Harmless | Place::Obstacle => {
                (self.has_echoed, self.meets_body, self.was_cut_off) = (true, false, false);
                if matches!(place, Place::Obstacle) { Reading::Hit } else { Reading::Clear }
            }
        }
    }

    /// What it says that the last value was no range.
    fn silence(&self, inf_is_valid: Option<bool>, sends_infinity: bool, is_full_circle: bool) -> Reading {
        let is_standard = matches!(self.last, Value::Infinite | Value::Greatest);
        let means_no_echo = is_standard || !sends_infinity;
        match inf_is_valid {
            _ if self.meets_body => Reading::Blocked,
            Some(true) if is_standard => Reading::NoEcho,
            Some(true) | None if self.has_echoed && means_no_echo && self.last != Value::Beyond => Reading::NoEcho,
            Some(true) if means_no_echo => Reading::Open,
            // Only a full circle is padded with +∞.
            None if is_standard && !is_full_circle && !self.was_cut_off => Reading::NoEcho,
            None if is_standard => Reading::Open,
            _ if self.has_echoed => Reading::Open,
            _ => Reading::Mute,
        }
    }
}

/// The sectors of at least `width` in which every reading is [`Reading::Mute`], by the laser's angles of their ends.
pub(super) fn mute_sectors(readings: &[(Reading, f32)], first: f64, step: f64, width: f64) -> Vec<[f64; 2]> {
    let (mut sectors, mut beam) = (Vec::new(), 0);
    for run in readings.chunk_by(|a, b| a.0 == b.0) {
        if run[0].0 == Reading::Mute && run.len() as f64 * step.abs() >= width {
            let ends = [beam, beam + run.len() - 1].map(|beam| wrap(first + step * beam as f64));
            sectors.push(if step > 0.0 { ends } else { [ends[1], ends[0]] });
        }
        beam += run.len();
    }
    // A sector may run across the end of a full circle's array.
    if let [first, .., last] = &mut sectors[..] {
        let (before, after) = if step > 0.0 { (last, first) } else { (first, last) };
        if wrap(after[0] - before[1]).abs() < 2.5 * step.abs() {
            (before[1], after[0]) = (after[1], before[0]);
        }
    }
    sectors.dedup();
    sectors
}
