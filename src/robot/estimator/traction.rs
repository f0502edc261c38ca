//! What the tyres give, from the slip that a localiser shows.
//!
//! While the base slides, its acceleration is all that the tyres have. Short of that, it drifts out of bends in
//! proportion to its cornering.

use super::odometry::OdometryCheck;
use crate::geometry::{Point, Pose};
use crate::params::Robot;
use crate::robot::{Estimate, Limits};

/// The base slides if its body outruns its wheels by this much, in m/s, against its acceleration.
const SLIDING: f64 = 0.17;
/// Under this share of the traction that is known, it takes this much slip, in m/s. Less is the end of an earlier slide,
/// or the scrub of a skid-steered base, and would wear the estimate down.
const FAR_LOWER: f64 = 0.9;
const SKIDDING: f64 = 0.35;
/// A skid-steered base turns about some point between its axles, so it drifts by up to half its wheelbase for each
/// radian. On a base that has shown sideslip, that much is no slide. The wheelbase is about this share of its length.
const WHEELBASE: f64 = 0.6;
/// Its wheels also miscount the way ahead in a turn, by up to this share of that.
const SCRUB_ALONG: f64 = 0.5;
/// No floor gives less, in m/s². Slip at a lower acceleration is a drifting localiser.
const LEAST: f64 = 0.5;
/// The time constants with which the estimate follows what is measured, down and up, in seconds.
const FALL: f64 = 0.1;
const RISE: f64 = 1.0;
/// While half of it is used with no slide, it grows by this share a second, so that a wet patch is forgotten.
const RECOVERY: f64 = 0.003;
/// The guard relies on this share of it, and allows for this many times the sideslip.
const RELIED_ON: f64 = 0.9;
const SIDESLIP_DOUBT: f64 = 1.3;
/// Until they slide, it relies on what the tyres have been seen to give, and on this much from the start, in m/s².
const PRESUMED: f64 = 2.0;
/// Sideslip is a fit over about this much cornering, in (m/s²)² · s, and counts from this size, in seconds.
const CORNERING_MEMORY: f64 = 20.0;
const LEAST_SIDESLIP: f64 = 0.005;
/// It starts as none, with the weight of this much cornering.
const CORNERING_PRIOR: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct Traction {
    limit: Option<f64>,
    /// The greatest acceleration that lasted for three measurements, and the last two.
    shown: f64,
    lately: [f64; 2],
    /// The sums of cornering², and of cornering times the outward slip.
    sums: [f64; 2],
}

fn half_length(robot: &Robot) -> f64 {
    let end = |sign: f64| robot.footprint.iter().map(|corner| sign * corner.x).reduce(f64::max);
    end(1.0).zip(end(-1.0)).map_or(robot.robot_radius, |(front, back)| (front + back) / 2.0)
}

impl Traction {
    pub fn update(&mut self, odometry: &OdometryCheck, robot: &Robot, limits: &Limits, elapsed: f64) {
        let (track, slip) = (&odometry.track, Point::from(odometry.slip.each_ref().map(|slip| slip.median())));
        let cornering = track[track.len() / 2].1;
        let weight = cornering * cornering * elapsed;
        let keep = (-weight / CORNERING_MEMORY).exp();
        self.sums = [keep * self.sums[0] + weight, keep * self.sums[1] - cornering * slip.y * elapsed];

        let change = (track[0].0 - track[track.len() - 1].0) / ((track.len() - 1) as f64 * elapsed);
        let acceleration = Pose::new(0.0, 0.0, odometry.heading).frame().to_local(change);
        let (size, is_sure) = (acceleration.norm(), odometry.measurement.slip != Point::zeros());
        self.shown = self.shown.max(self.lately.into_iter().fold(size, f64::min));
        // After an interruption the track fills from zeros, which is no acceleration.
        self.lately = [if track[track.len() - 1].0 == Point::zeros() { 0.0 } else { size }, self.lately[0]];
        let turn_rate = cornering.abs() / track[track.len() / 2].0.norm().max(SLIDING);
        let turn_rate = turn_rate.max(odometry.measurement.wheels.wz.abs());
        let may_skid_steer = !limits.kinematics.is_holonomic() && !limits.kinematics.is_steered();
        let scrub = if may_skid_steer && self.sideslip() > LEAST_SIDESLIP {
            WHEELBASE * half_length(robot) * turn_rate
        } else {
            0.0
        };
        let slip = Point::new(slip.x, (slip.y.abs() - scrub).max(0.0).copysign(slip.y));
        let outruns = -slip.dot(&acceleration) / size - SCRUB_ALONG * scrub;
        let is_far_lower = self.limit.is_some_and(|limit| size < FAR_LOWER * limit);
        let slides = is_sure && size > LEAST && outruns > if is_far_lower { SKIDDING } else { SLIDING };
        if slides {
            let limit = self.limit.get_or_insert(size);
            *limit +=
                (size.min(2.0 * *limit) - *limit) * (1.0 - (-elapsed / if size < *limit { FALL } else { RISE }).exp());
        } else if let Some(limit) = self.limit.as_mut().filter(|limit| outruns < SLIDING && size > **limit / 2.0) {
            *limit *= 1.0 + RECOVERY * elapsed;
        }
    }

    fn sideslip(&self) -> f64 {
        self.sums[1] / (self.sums[0] + CORNERING_PRIOR)
    }

    pub fn narrow(&self, estimate: &mut Estimate) {
        let Estimate { likely, slow, quick, .. } = estimate;
        likely.traction = likely.traction.min(self.limit.unwrap_or(f64::INFINITY));
        let shown = self.limit.unwrap_or(self.shown.max(PRESUMED));
        (slow.traction, quick.traction) = (shown.min(RELIED_ON * likely.traction), f64::INFINITY);
        let sideslip = self.sideslip();
        if sideslip > LEAST_SIDESLIP {
            likely.sideslip = sideslip.min(1.0);
            (slow.sideslip, quick.sideslip) =
                (likely.sideslip * SIDESLIP_DOUBT, likely.sideslip / SIDESLIP_DOUBT.powi(2));
        }
    }
}
