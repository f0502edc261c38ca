//! Values that Nav2 runs with, but that lie outside the range which has a meaning here. They are limited, with a warning.
//!
//! Still refused are a value that was typed for this run, one of Tautline's own, and one that cannot be limited on the
//! safe side: a negative speed, no acceleration, or a robot that is larger, later or less agile than any.

use std::f64::consts::PI;

use super::assignments::Assignment;
use super::draft::Draft;
use crate::io::param_files::note::Topic;
use crate::io::param_files::peers::Peer;
use crate::io::param_files::setting::{Section, Standing};
use crate::params::declaration::Group;
use crate::params::kind::Typed;
use crate::params::{Home, Kind, Value};

/// The server's parameters that Nav2's has too.
const OF_THE_SERVER: [&str; 4] =
    ["controller_frequency", "failure_tolerance", "bond_heartbeat_period", "action_server_result_timeout"];
/// What the names of the robot's limits begin with. Each may be lowered, and none raised.
const LIMITS: [&str; 4] = ["max_vel_", "acc_lim_", "decel_lim_", "min_speed_"];
/// A count that is this many times the greatest would not be computed in a period by any planner.
const ABSURD_COUNT: f64 = 10.0;

impl Draft<'_> {
    /// The nearest value in range, if `value` is out of range and merely unwise.
    pub fn nearest_wise(&self, assignment: &Assignment, value: &Value) -> Option<f64> {
        let (target, (least, most)) = (assignment.target, assignment.target.range?);
        let number = match value {
            Value::Float(number) if number.is_infinite() => *number,
            other => f64::read(other).ok()?,
        };
        if (least..=most).contains(&number) || assignment.setting.standing == Standing::Override {
            return None;
        }
        let is_in = |group: &dyn Group| group.declarations().contains(target);
        let is_a_peers = !assignment.is_direct || self.view.peer != Peer::Tautline;
        let can_limit = match target.name {
            "footprint_padding" => number < least && assignment.setting.section == Section::Costmap,
            // Nav2 waits for ever at -1, and not at all at any other negative value.
            "failure_tolerance" if number < least => return Some(0.0),
            "max_vel_unseen" => false,
            name if name.starts_with("footprint_model.") => false,
            name if LIMITS.iter().any(|start| name.starts_with(start)) => is_a_peers && (number > most || least < 0.0),
            name => match target.home() {
                Home::GoalChecker | Home::ProgressChecker => true,
                Home::Costmap => name == "update_frequency",
                Home::Server => OF_THE_SERVER.contains(&name) && (number > 0.0 || least <= 0.0),
                Home::Controller => {
                    let is_tuning = is_in(&self.params.teb) || is_in(&self.params.dwa) || name.contains("lookahead");
                    is_a_peers && is_tuning && (target.kind != Kind::Int || number <= ABSURD_COUNT * most)
                }
            },
        };
        can_limit.then(|| number.clamp(least, most))
    }

    /// Lowers each top speed or acceleration that was out of range to what the robot's other limits allow.
    pub fn fit_unwise(&mut self) {
        // Speeds follow from accelerations, so those come first.
        self.unwise.sort_by_key(|name| name.starts_with("max_vel_"));
        for name in self.unwise.clone() {
            let axis = usize::from(name.ends_with("_y")) + 2 * usize::from(name.ends_with("_theta"));
            let smoother = |key| self.view.smoother(key, axis).map(f64::abs).filter(|&allowed| allowed > 0.0);
            let (robot, costmap) = (&self.params.robot, &self.params.costmap);
            let (speeding, braking) = (robot.acceleration()[axis], robot.deceleration()[axis]);
            let allowed = match name {
                // The peak of a half turn from rest to rest.
                "max_vel_theta" => {
                    smoother("max_velocity").or(Some((2.0 * PI / (speeding.recip() + braking.recip())).sqrt()))
                }
                // The speed from which the robot stops in half of the way to the costmap's edge.
                _ if name.starts_with("max_vel_") => {
                    smoother("max_velocity").or(Some((braking * costmap.width.min(costmap.height) / 2.0).sqrt()))
                }
                _ if name.starts_with("acc_lim_") => smoother("max_accel"),
                // A least speed above every top speed means the top speed.
                "min_speed_xy" => Some(robot.max_vel_x),
                "min_speed_theta" => Some(robot.max_vel_theta),
                _ => None,
            };
            if let Some(allowed) = allowed.filter(|&allowed| allowed < self.number(name)) {
                self.params.store(name, &((allowed * 100.0).ceil() / 100.0).into()).ok();
            }
        }
        let (least, most) = (self.params.teb.min_samples, self.params.teb.max_samples);
        if least > most && self.view.peer == Peer::Teb && !self.is_typed("min_samples") && !self.is_typed("max_samples")
        {
            self.params.teb.max_samples = least;
            self.note(
                Topic::Slip,
                "max_samples",
                format!("is below min_samples, and is raised from {most} to {least}"),
            );
        }
    }
}
