//! How far along the plan the robot has come. It only moves forwards, so a plan that crosses itself is driven in order.

use std::f64::consts::FRAC_PI_2;

use super::legs::{Headings, Legs};
use super::{Plan, Scale};
use crate::geometry::{Point, Polyline, Pose, wrap};
use crate::robot::{Body, Limits};

/// Where a new plan passes the robot more than once, the first pass within this of the nearest counts, in metres.
const FIRST_PASS: f64 = 0.35;
/// A move of more than this in one cycle, in metres, and of more than the look-ahead, is a jump of the localiser.
const JUMP: f64 = 2.0;
/// A plan that is shorter than this, in metres, is only a goal.
const ONLY_A_GOAL: f64 = 0.1;
/// The direction in which a leg begins is taken from this far before its end at the latest, to this far ahead, in metres.
const FIRST_STRETCH: [f64; 2] = [0.05, 0.2];
/// A first step that is shorter than this, in metres, only joins the robot's own pose to the plan.
const JOINING_STEP: f64 = 0.3;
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
    pub fn new(plan: Plan) -> Self {
        let legs = Legs::new(plan.poses().iter().copied(), 1.0);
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
    pub(super) fn leg(&self, scale: Scale) -> Option<[f64; 2]> {
        let stations = self.line().stations();
        let joined =
            stations.get(1).filter(|&&first| first < JOINING_STEP * scale.size && first < self.leg_end() / 2.0);
        let start = self.leg_start().max(joined.copied().unwrap_or(0.0));
        (self.leg_end() > start).then_some([start, self.leg_end()])
    }

    /// Makes the plan end at `point`, which lies near its goal.
    pub(super) fn end_at(&mut self, point: Point) {
        let (line, length) = (self.line(), self.line().length());
        let from = (length - 2.0 * (point - line.end()).norm()).max(self.leg_start());
        self.legs.end_at(line.nearest(point, from, length).0, point);
        self.station = self.station.min(self.leg_end());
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
    pub fn advance(&mut self, pose: &Pose, scale: Scale) {
        let position = pose.position();
        match self.seen.replace(position) {
            // After a jump the robot is looked for afresh.
            Some(seen) if (seen - position).norm() < self.reach.max(JUMP * scale.size) => {
                self.station =
                    self.line().nearest(position, self.station, self.leg_end().min(self.station + self.reach)).0;
            }
            _ => self.locate(pose, scale),
        }
    }

    pub fn next_leg(&mut self, pose: &Pose, body: &Body) {
        let scale = Scale::new(body, body.precision);
        self.station = self.leg_end();
        self.begin_leg(self.leg + 1, pose, scale);
    }

    fn locate(&mut self, pose: &Pose, scale: Scale) {
        // A large robot may still have short legs in its plan, so only a small one changes what counts as one.
        let grain = scale.grain.min(1.0);
        if self.line().length() < ONLY_A_GOAL * grain {
            // It leads there from the robot, in no gear of its own.
            self.legs = Legs { headings: Headings::Unrelated, ..Legs::new([*pose, self.goal()].into_iter(), grain) };
        } else if grain < 1.0 {
            self.legs = Legs::new(self.plan.poses().iter().copied(), grain);
        }
        self.has_gears = match self.legs.headings {
            Headings::Doubtful => wrap(pose.yaw).abs().max(wrap(self.goal().yaw).abs()) < AGREEING,
            headings => headings == Headings::Meant,
        };
        let (line, position, first_pass) = (self.line(), pose.position(), FIRST_PASS * scale.grain);
        let least = line.nearest(position, 0.0, line.length()).1;
        let first =
            line.projections(position, 0.0, line.length()).find(|&(_, distance)| distance <= least + first_pass);
        let from = first.map_or(0.0, |(station, _)| station);
        let leg = self.legs.legs.partition_point(|leg| leg.end < from).min(self.legs.legs.len() - 1);
        let to = self.legs.legs[leg].end.min(from + 2.0 * (least + first_pass));
        self.station = line.nearest(position, from, to).0;
        self.begin_leg(leg, pose, scale);
    }

    fn begin_leg(&mut self, leg: usize, pose: &Pose, scale: Scale) {
        self.leg = leg.min(self.legs.legs.len() - 1);
        let [back, ahead] = FIRST_STRETCH.map(|length| length * scale.grain);
        let from = self.station.max(self.leg(scale).map_or(0.0, |[start, _]| start));
        let direction = self.line().heading(from.min(self.leg_end() - back), self.leg_end().min(from + ahead));
        self.faced_away = direction.is_some_and(|direction| wrap(direction - pose.yaw).abs() > FRAC_PI_2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found_at(points: &[[f64; 2]], x: f64, y: f64) -> f64 {
        let poses: Vec<Pose> = points.iter().map(|&[x, y]| Pose::new(x, y, 0.0)).collect();
        let mut progress = Progress::new(Plan::new(&poses).unwrap());
        progress.advance(&Pose::new(x, y, 0.0), Scale::USUAL);
        progress.station()
    }

    #[test]
    fn a_resent_plan_is_taken_up_where_the_robot_is() {
        assert_eq!(found_at(&[[0.0, 0.0], [10.0, 0.0], [20.0, 0.0]], 12.0, 0.1), 12.0);
    }

    #[test]
    fn a_loop_begins_at_its_start_even_if_its_end_is_nearer() {
        assert_eq!(found_at(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [0.0, 0.0]], 0.0, 0.1), 0.0);
    }
}
