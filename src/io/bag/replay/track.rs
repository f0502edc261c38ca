//! The recorded track as the plan, for a bag that has none.
//!
//! Each trip from one rest to the next is a goal. Its plan is sent just before the robot sets off, and renewed from the
//! robot's place every second, as Nav2 does.

use std::ops::ControlFlow;

use super::choice::Choice;
use super::role::Role;
use crate::geometry::{Pose, wrap};
use crate::io::bag::error::BagError;
use crate::io::bag::read::Bag;
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Time, Topic};

/// The poses of a plan lie this far apart, m, as a global planner's do.
const SPACING: f64 = 0.05;
/// A robot that turns by this much on the spot is not at rest, rad.
const TURN: f64 = 0.1;
/// A robot that does neither for this long has arrived, s.
const REST: f64 = 3.0;
/// A longer step between two messages is a reset of the odometry, which ends a trip, m.
const LEAP: f64 = 2.0;
/// Plans are renewed this often, and the first of a trip comes this long before its first step, s.
const RENEWAL: f64 = 1.0;
/// A plan reaches from one to two times this many poses ahead, which bounds its cost. That is 25 to 50 m.
const REACH: usize = 500;

#[derive(Clone, Copy, Debug)]
struct Mark {
    received: Time,
    pose: Pose,
    ends_trip: bool,
}

#[derive(Debug, Default)]
pub(super) struct Track {
    marks: Vec<Mark>,
    /// When the last plan was sent.
    sent: Option<Time>,
}

impl Track {
    /// # Errors
    /// If the robot never moves.
    pub fn read(bag: &mut Bag, choice: &Choice) -> Result<Self, BagError> {
        let (mut track, mut marked, mut last) = (Self::default(), None::<Mark>, None::<Mark>);
        bag.read(choice.places(Role::Input(Topic::Odometry)), &mut |record| {
            let Some(odometry) = sound(record.data) else { return ControlFlow::Continue(()) };
            let now = Mark { received: record.received, pose: odometry.pose.planar(), ends_trip: false };
            let (from, before) = (*marked.get_or_insert(now), last.replace(now).unwrap_or(now));
            let leaps = now.pose.distance(&before.pose) > LEAP;
            if leaps || now.received.since(from.received) > REST {
                track.end_trip(before.pose);
            }
            if leaps {
                marked = Some(now);
            } else if now.pose.distance(&from.pose) >= SPACING || wrap(now.pose.yaw - from.pose.yaw).abs() >= TURN {
                track.marks.push(*marked.insert(now));
            }
            ControlFlow::Continue(())
        })?;
        match last.filter(|_| !track.marks.is_empty()) {
            Some(last) => track.end_trip(last.pose),
            None => return Err(BagError::new(bag.path(), NO_TRACK)),
        }
        Ok(track)
    }

    fn end_trip(&mut self, pose: Pose) {
        if let Some(last) = self.marks.last_mut().filter(|last| !last.ends_trip) {
            *last = Mark { pose, ends_trip: true, ..*last };
        }
    }

    /// The plan that is due when this odometry is received, if one is.
    pub fn plan(&mut self, received: Time, now: Time, odometry: &[u8]) -> Option<msg::Path> {
        let next = self.marks.partition_point(|mark| mark.received <= received);
        let is_setting_off = next == 0 || self.marks[next - 1].ends_trip;
        let is_early = is_setting_off && self.marks.get(next)?.received.since(received) > RENEWAL;
        if is_early || self.sent.is_some_and(|sent| received.since(sent) < RENEWAL) {
            return None;
        }
        let ahead = &self.marks[next..self.marks.len().min((next / REACH + 2) * REACH)];
        let (trip, odometry) = (ahead.split_inclusive(|mark| mark.ends_trip).next()?, sound(odometry)?);
        let mut poses = vec![odometry.pose.planar()];
        for (place, mark) in trip.iter().enumerate() {
            if place + 1 == trip.len() || mark.pose.distance(&poses[poses.len() - 1]) >= SPACING / 2.0 {
                poses.push(mark.pose);
            }
        }
        self.sent = Some(received);
        Some(msg::Path::new(now, odometry.header.frame(), &poses))
    }
}

const NO_TRACK: &str = "the odometry's pose never changes, so there is no track to take for the plan. If another topic \
                        shows the robot move, name it with --topic odom:=NAME, or take TF with --topic odom:=/tf";

fn sound(cdr: &[u8]) -> Option<msg::Odometry> {
    msg::Odometry::decode(cdr).ok().filter(|odometry| odometry.pose.check_finite().is_ok())
}
