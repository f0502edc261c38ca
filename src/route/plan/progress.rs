//! How far along the plan the robot has come. It only moves forwards, so a plan that crosses itself is driven in order.

use std::f64::consts::FRAC_PI_2;

use super::Plan;
use super::legs::{Headings, Legs};
use crate::geometry::{Point, Polyline, Pose, wrap};
use crate::robot::{Body, Limits};

/// Where a new plan passes the robot more than once, the first pass within this many precisions of the nearest counts.
const FIRST_PASS: f64 = 7.0;
/// A move of more than this many sizes in one cycle, and of more than the look-ahead, is a jump of the localiser.
const JUMP: f64 = 4.5;
/// A plan that is shorter than this many precisions is only a goal.
const ONLY_A_GOAL: f64 = 2.0;
/// The direction in which a leg begins is taken over this many precisions.
const FIRST_STRETCH: f64 = 4.0;
/// A first step that is shorter than this share of the robot's size only joins its own pose to the plan.
const JOINING_STEP: f64 = 0.7;
/// Headings that may never have been set count if the robot's and the goal's are within this of them, in radians.
const AGREEING: f64 = 0.5;

/// Everything here is in the plan's frame.
#[derive(Debug)]
pub(crate) struct Progress {
    plan: Plan,
    legs: Legs,
    leg: usize,
    station: f64,
    /// How far ahead of `station` the robot is looked for.
    reach: f64,
    /// Where the robot was last seen, and `None` until it has been found on the plan.
    seen: Option<Point>,
    /// Whether the robot faced against the present leg when it began it.
    faced_away: bool,
    /// Whether the poses' headings tell the gear.
    has_gears: bool,
}

impl Progress {
    pub fn new(plan: Plan, body: &Body) -> Self {
        let legs = Legs::new(plan.poses(), body.precision);
        Self { plan, legs, leg: 0, station: 0.0, reach: 0.0, seen: None, faced_away: false, has_gears: false }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub fn line(&self) -> &Polyline {
        &self.legs.line
    }

    pub fn station(&self) -> f64 {
        self.station
    }

    pub fn goal(&self) -> Pose {
        self.plan.poses().last().copied().unwrap_or_default()
    }

    /// The plan's length from here to the goal.
    pub fn remaining(&self) -> f64 {
        self.line().length() - self.station
    }

    /// The station of the last cusp, or zero.
    pub fn leg_start(&self) -> f64 {
        self.leg.checked_sub(1).map_or(0.0, |leg| self.legs.legs[leg].end)
    }

    /// The station of the next cusp, or of the goal.
    pub fn leg_end(&self) -> f64 {
        self.legs.legs[self.leg].end
    }

    pub fn is_last_leg(&self) -> bool {
        self.leg + 1 == self.legs.legs.len()
    }

    /// The stations between which the present leg can be tracked, unless it has no length.
    pub fn leg(&self, body: &Body) -> Option<[f64; 2]> {
        let stations = self.line().stations();
        let joined = stations.get(1).filter(|&&first| first < JOINING_STEP * body.size && first < self.leg_end() / 2.0);
        let start = self.leg_start().max(joined.copied().unwrap_or(0.0));
        (self.leg_end() > start).then_some([start, self.leg_end()])
    }

    /// The plan's heading at `station`, between those of its poses.
    pub fn yaw_at(&self, station: f64) -> f64 {
        let (i, stations) = (self.line().index_at(station), self.line().stations());
        let (yaw, Some(next)) = (self.legs.yaws[i], stations.get(i + 1)) else { return self.legs.yaws[i] };
        yaw + wrap(self.legs.arrivals[i + 1] - yaw) * ((station - stations[i]) / (next - stations[i])).max(0.0)
    }

    /// Whether the present leg is driven backwards.
    pub fn is_reversed(&self, limits: &Limits, trust_headings: bool) -> bool {
        let (has_cusps, faces_back) = (self.legs.legs.len() > 1, self.legs.legs[self.leg].faces_back);
        // A car cannot turn round at a cusp, so how it stands there settles the gear.
        let wanted = if limits.kinematics.is_steered() {
            self.faced_away && (has_cusps || faces_back)
        } else {
            faces_back && (has_cusps || self.has_gears || trust_headings)
        };
        wanted && limits.can_reverse()
    }

    /// Lets the next [`Self::advance`] look this far ahead.
    pub fn set_reach(&mut self, reach: f64) {
        self.reach = reach;
    }

    /// Moves on to the point nearest to the robot.
    pub fn advance(&mut self, pose: &Pose, body: &Body) {
        let position = pose.position();
        match self.seen.replace(position) {
            // After a jump the robot is looked for afresh.
            Some(seen) if (seen - position).norm() < self.reach.max(JUMP * body.size) => {
                self.station =
                    self.line().nearest(position, self.station, self.leg_end().min(self.station + self.reach)).0;
            }
            _ => self.locate(pose, body),
        }
    }

    pub fn next_leg(&mut self, pose: &Pose, body: &Body) {
        self.station = self.leg_end();
        self.begin_leg(self.leg + 1, pose, body);
    }

    fn locate(&mut self, pose: &Pose, body: &Body) {
        if self.line().length() < ONLY_A_GOAL * body.precision {
            // It leads there from the robot, in no gear of its own.
            self.legs = Legs { headings: Headings::Unrelated, ..Legs::new(&[*pose, self.goal()], body.precision) };
        }
        self.has_gears = match self.legs.headings {
            Headings::Doubtful => wrap(pose.yaw).abs().max(wrap(self.goal().yaw).abs()) < AGREEING,
            headings => headings == Headings::Meant,
        };
        let (line, position, first_pass) = (self.line(), pose.position(), FIRST_PASS * body.precision);
        let least = line.nearest(position, 0.0, line.length()).1;
        let first =
            line.projections(position, 0.0, line.length()).find(|&(_, distance)| distance <= least + first_pass);
        let from = first.map_or(0.0, |(station, _)| station);
        let leg = self.legs.legs.partition_point(|leg| leg.end < from).min(self.legs.legs.len() - 1);
        let to = self.legs.legs[leg].end.min(from + 2.0 * (least + first_pass));
        self.station = line.nearest(position, from, to).0;
        self.begin_leg(leg, pose, body);
    }

    fn begin_leg(&mut self, leg: usize, pose: &Pose, body: &Body) {
        self.leg = leg.min(self.legs.legs.len() - 1);
        let (back, ahead) = (body.precision, FIRST_STRETCH * body.precision);
        let from = self.station.max(self.leg(body).map_or(0.0, |[start, _]| start));
        let direction = self.line().heading(from.min(self.leg_end() - back), self.leg_end().min(from + ahead));
        self.faced_away = direction.is_some_and(|direction| wrap(direction - pose.yaw).abs() > FRAC_PI_2);
    }
}
