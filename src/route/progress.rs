//! How far along the plan the robot has come. It only moves forwards, so a plan that crosses itself is driven in order.

use super::Plan;
use super::legs::Legs;
use crate::geometry::{Point, Polyline, Pose, wrap};
use crate::robot::Limits;

/// Where a new plan passes the robot more than once, the first pass within this of the nearest counts, in metres.
const FIRST_PASS: f64 = 0.35;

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
}

impl Progress {
    pub fn new(plan: Plan) -> Self {
        let legs = Legs::new(plan.poses().iter().copied());
        Self { plan, legs, leg: 0, station: 0.0, reach: 0.0, seen: None, faced_away: false }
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

    /// The heading of the plan's pose at or before `station`.
    pub fn yaw_at(&self, station: f64) -> f64 {
        self.legs.yaws[self.line().index_at(station)]
    }

    /// Whether the present leg is driven backwards.
    pub fn is_reversed(&self, limits: &Limits, trust_headings: bool) -> bool {
        let (has_cusps, faces_back) = (self.legs.legs.len() > 1, self.legs.legs[self.leg].faces_back);
        // A car cannot turn round at a cusp, so how it stands there settles the gear.
        let wanted = if limits.is_car() {
            self.faced_away && (has_cusps || faces_back)
        } else {
            faces_back && (has_cusps || trust_headings)
        };
        wanted && limits.can_reverse()
    }

    /// Lets the next [`Self::advance`] look this far ahead.
    pub fn set_reach(&mut self, reach: f64) {
        self.reach = reach;
    }

    /// Moves on to the point nearest to the robot.
    pub fn advance(&mut self, pose: &Pose) {
        let position = pose.position();
        match self.seen.replace(position) {
            // Anything further than the look-ahead in one cycle is a jump, after which the robot is looked for afresh.
            Some(seen) if (seen - position).norm() < self.reach.max(2.0) => {
                self.station =
                    self.line().nearest(position, self.station, self.leg_end().min(self.station + self.reach)).0;
            }
            _ => self.locate(pose),
        }
    }

    pub fn next_leg(&mut self, pose: &Pose) {
        self.station = self.leg_end();
        self.begin_leg(self.leg + 1, pose);
    }

    fn locate(&mut self, pose: &Pose) {
        if self.line().length() < 0.1 {
            // A plan that is only a goal leads there from the robot.
            self.legs = Legs::new([*pose, self.goal()].into_iter());
        }
        let (line, position) = (self.line(), pose.position());
        let least = line.nearest(position, 0.0, line.length()).1;
        let first =
            line.projections(position, 0.0, line.length()).find(|&(_, distance)| distance <= least + FIRST_PASS);
        let from = first.map_or(0.0, |(station, _)| station);
        let leg = self.legs.legs.partition_point(|leg| leg.end < from).min(self.legs.legs.len() - 1);
        let to = self.legs.legs[leg].end.min(from + 2.0 * (least + FIRST_PASS));
        self.station = line.nearest(position, from, to).0;
        self.begin_leg(leg, pose);
    }

    fn begin_leg(&mut self, leg: usize, pose: &Pose) {
        self.leg = leg.min(self.legs.legs.len() - 1);
        let direction =
            self.line().heading(self.station.min(self.leg_end() - 0.05), self.leg_end().min(self.station + 0.2));
        self.faced_away =
            direction.is_some_and(|direction| wrap(direction - pose.yaw).abs() > std::f64::consts::FRAC_PI_2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found_at(points: &[[f64; 2]], x: f64, y: f64) -> f64 {
        let poses: Vec<Pose> = points.iter().map(|&[x, y]| Pose::new(x, y, 0.0)).collect();
        let mut progress = Progress::new(Plan::new(&poses).unwrap());
        progress.advance(&Pose::new(x, y, 0.0));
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
