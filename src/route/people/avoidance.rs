//! Giving way to moving obstacles: by slowing down, by stepping aside, or both.
//!
//! A few paces and sidesteps are rolled out along the path, against each obstacle where it will then be. The tracking
//! law drives the one that is chosen. Where that is the path at full pace, the planners drive, and refine it by the same
//! cost; by themselves they would not find on which side, or before whom, to pass.

use super::crowd::{Crowd, Risk};
use super::lateral_bounds::LateralBounds;
use crate::geometry::{Point, Polyline, Twist};
use crate::route::context::{Cycle, Request};
use crate::route::path::{Follower, Path};
use crate::route::speed::Profile;

/// The shares of the top speed that are tried. So are those beside the last one, by this much, which lets the robot
/// settle at the speed of somebody whom it follows.
const PACES: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.0];
const PACE_STEP: f64 = 0.05;
/// In units of the robot's half width and a person's, which is this, m.
const SIDESTEPS: [f64; 13] = [0.0, -0.3, 0.3, -0.6, 0.6, -1.0, 1.0, -1.5, 1.5, -2.2, 2.2, -3.0, 3.0];
pub(super) const HALF_A_PERSON: f64 = 0.3;
/// The steepest slope at which the robot changes to its side of an aisle, and at which it gives way.
const STEEPEST: [f64; 2] = [0.4, 1.0];
/// What it costs to step a metre aside, to stop, to pass somebody on the other side after all, to step to the side that
/// is not to be kept, to change the sidestep by a metre and the pace fully, and to graze somebody.
const SIDESTEP_COST: f64 = 0.5;
const STOP_COST: f64 = 1.5;
const SIDE_CHANGE_COST: f64 = 0.3;
const WRONG_SIDE_COST: f64 = 1.5;
const SIDESTEP_CHANGE_COST: f64 = 0.1;
const PACE_CHANGE_COST: f64 = 0.3;
const RISK_COST: f64 = 8.0;
/// A way is rolled out in steps of this, s. It is kept for as long, unless its cost has risen by this much.
const TIME_STEP: f64 = 0.25;
const SURPRISE: f64 = 0.2;
/// No way is rolled out for longer than one at this pace.
const SLOWEST_WEIGHED: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Avoidance {
    pub crowd: Crowd,
    /// The step to the left in metres, the share of the top speed that is given up, and the risk that remains.
    pub sidestep: f64,
    pub slowing: f64,
    pub risk: f64,
    /// Where the obstacle is that the robot gives way to.
    pub culprit: Option<Point>,
    chosen_at: f64,
    bounds: LateralBounds,
}

impl Avoidance {
    /// Chooses the least costly way to drive `path`. Only a robot that `may_step_aside` leaves it.
    pub fn choose(&mut self, request: &Request, plan: &Polyline, path: &Path, profile: &Profile, may_step_aside: bool) {
        let unit = if may_step_aside { request.body.shape.half_extents().y + HALF_A_PERSON } else { 0.0 };
        let lane = request.params.following.keep_side.to_the_left() * unit;
        self.crowd = Crowd::new(request);
        if lane != 0.0 {
            self.bounds.survey(request, path, plan, unit, unit, STEEPEST[0]);
        }
        let unhindered = self.weigh(request, path, profile, (lane, 1.0), f64::INFINITY);
        if unhindered.total == 0.0 {
            return self.keep(lane);
        }
        let culprit = self.crowd.culprit(request.world, &unhindered);
        let widest = lane.abs() + SIDESTEPS[SIDESTEPS.len() - 1] * unit;
        self.bounds.survey(request, path, plan, unit.max(1e-9), widest, STEEPEST[1]);
        let last = (if may_step_aside { self.sidestep } else { 0.0 }, 1.0 - self.slowing);
        let kept = self.weigh(request, path, profile, last, f64::INFINITY);
        let is_recent = (0.0..TIME_STEP - 1e-6).contains(&(request.time - self.chosen_at));
        if is_recent && RISK_COST * (kept.total - self.risk) < SURPRISE {
            return (self.sidestep, self.culprit) = (last.0, culprit.filter(|_| last != (lane, 1.0)));
        }
        let price = |(sidestep, pace): (f64, f64)| {
            SIDESTEP_COST * (sidestep - lane).abs()
                + SIDESTEP_CHANGE_COST * (sidestep - last.0).abs()
                + if sidestep * lane < 0.0 { WRONG_SIDE_COST } else { 0.0 }
                + STOP_COST * (1.0 - pace)
                + PACE_CHANGE_COST * (pace - last.1).powi(2)
        };
        let sidesteps =
            SIDESTEPS[..if may_step_aside { SIDESTEPS.len() } else { 1 }].iter().map(|units| lane + units * unit);
        let beside =
            [last.1 + PACE_STEP, last.1 - PACE_STEP].into_iter().filter(|pace| (PACE_STEP..1.0).contains(pace));
        let ways =
            sidesteps.flat_map(|sidestep| PACES.map(|pace| (sidestep, pace))).chain(beside.map(|pace| (last.0, pace)));
        let mut best = (price(last) + RISK_COST * kept.total, last, kept.total);
        for way in ways {
            let enough = (best.0 - price(way)) / RISK_COST;
            if enough > 0.0 {
                let risk = self.weigh(request, path, profile, way, enough);
                let cost = price(way)
                    + RISK_COST * risk.total
                    + if risk.changes_sides(&kept) { SIDE_CHANGE_COST } else { 0.0 };
                best = if cost < best.0 { (cost, way, risk.total) } else { best };
            }
        }
        (self.sidestep, self.slowing, self.risk, self.chosen_at) = (best.1.0, 1.0 - best.1.1, best.2, request.time);
        self.culprit = culprit.filter(|_| best.1 != (lane, 1.0));
    }

    /// Gives way to nobody.
    fn keep(&mut self, lane: f64) {
        (self.sidestep, self.slowing, self.risk, self.culprit) = (lane, 0.0, 0.0, None);
    }

    /// How far to the left of `path` a line that begins at the robot lies at `station`.
    pub fn aside(&self, path: &Path, station: f64) -> f64 {
        self.bounds.hold(path, station, self.sidestep).clamp(-self.bounds.slope * station, self.bounds.slope * station)
    }

    /// The velocity that a `follower` of the path aims for on the `way` of this sidestep and pace.
    #[inline]
    pub fn target(&self, follower: &Follower, profile: &Profile, (sidestep, pace): (f64, f64)) -> Twist {
        let (path, limits) = (follower.path, follower.limits);
        let speed = profile.drivable(path, limits, follower.station, follower.motion.velocity.speed()).speed;
        let aside = |station: f64| self.bounds.hold(path, station, sidestep);
        if pace > 0.0 {
            follower.velocity(speed.min(pace * limits.top_speed(path.reverse)), aside)
        } else {
            Twist::ZERO
        }
    }

    /// The risk of a way. It gives up once that is over `enough`.
    pub fn weigh<R>(&self, request: &Cycle<R>, path: &Path, profile: &Profile, way: (f64, f64), enough: f64) -> Risk {
        let (mut limits, mut risk) = (*request.limits, Risk::default());
        limits.period = TIME_STEP;
        // A slow way is followed for longer, or standing in somebody's way would seem safe just by putting it off.
        let horizon = self.crowd.horizon / way.1.max(SLOWEST_WEIGHED);
        let steps = if self.crowd.is_empty() { 0 } else { (horizon / TIME_STEP) as usize };
        let mut follower = Follower::new(path, &limits, request.body.size, request.motion(), path.is_guide);
        for elapsed in (1..=steps).map(|step| step as f64 * TIME_STEP) {
            follower.step(self.target(&follower, profile, way));
            self.crowd.meet(request.world, &request.body.shape, &mut risk, &follower.motion.pose.frame(), elapsed);
            if risk.total > enough {
                break;
            }
        }
        risk
    }
}
