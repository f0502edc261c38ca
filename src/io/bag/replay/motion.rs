//! A bag's commands and odometry alone, on the robot's clock.

use std::ops::ControlFlow;

use super::choice::Choice;
use super::clock::Timekeeper;
use super::role::Role;
use crate::error::in_range;
use crate::geometry::{Pose, Twist};
use crate::io::bag::error::BagError;
use crate::io::bag::read::Bag;
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Time, Topic};

/// A stamp that is older than this on arrival, or ahead by more, comes from another clock, s.
const CREDIBLE_AGE: std::ops::Range<f64> = -0.05..0.5;
/// A jump of the robot's clock is shown as a silence of this long, s.
const AFTER_JUMP: f64 = 5.0;

/// Times are in seconds from the bag's start, and rise.
#[derive(Debug, Default)]
pub(crate) struct Motion {
    pub commands: Vec<(f64, Twist)>,
    pub odometry: Vec<(f64, Pose, Twist)>,
}

impl Motion {
    /// Messages that cannot be decoded, or that hold no usable numbers, are left out. `progress` goes from 0 to 1.
    pub fn read(bag: &mut Bag, choice: &Choice, progress: &dyn Fn(f64)) -> Result<Self, BagError> {
        let (mut timekeeper, (start, end)) = (Timekeeper::new(bag, choice)?, bag.span());
        let (roles, decode_command) = (choice.roles(), choice.command_decoder(bag));
        let (mut motion, mut origin, mut last) = (Self::default(), None::<Time>, 0.0);
        bag.read(&roles.keys().copied().collect::<Vec<_>>(), &mut |record| {
            progress(record.received.since(start) / end.since(start));
            let role = roles[&record.topic];
            let (now, jumped) = timekeeper.at(role, record);
            if jumped {
                origin = Some(now.after(-last - AFTER_JUMP));
            }
            last = now.since(*origin.get_or_insert(now.after(-record.received.since(start))));
            match role {
                Role::Command => motion.commands.extend(decode_command(record.data).map(|it| (last, it.planar()))),
                Role::Input(Topic::Odometry) => motion.add_odometry(last, now, record.data),
                _ => {}
            }
            ControlFlow::Continue(())
        })?;
        Ok(motion)
    }

    /// Dates the odometry by its stamp, as the controller does.
    fn add_odometry(&mut self, time: f64, now: Time, cdr: &[u8]) {
        let Ok(odometry) = msg::Odometry::decode(cdr) else { return };
        let age = now.since(odometry.header.stamp);
        let time = if CREDIBLE_AGE.contains(&age) { time - age } else { time };
        let is_sound = odometry.pose.check_finite().is_ok() && in_range(&odometry.twist.planar().axes());
        if is_sound && self.odometry.last().is_none_or(|last| time > last.0) {
            self.odometry.push((time, odometry.pose.planar(), odometry.twist.planar()));
        }
    }
}
