//! Looks through the odometry before a replay, and stands in for a twist that its publisher never filled in.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::choice::Choice;
use super::role::Role;
use crate::geometry::{Pose, Twist};
use crate::io::bag::error::BagError;
use crate::io::bag::read::Bag;
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Time, Topic};

/// A robot has moved once it is this far from where it began, m, and turned likewise, rad.
const MOVED: [f64; 2] = [0.1, 0.1];
/// A twist is worked out from poses at least this far apart, s. Nearer ones would show mostly their stamps' jitter.
const BASELINE: f64 = 0.08;
/// No more poses are kept for that, whatever their stamps.
const MOST_KEPT: usize = 256;

/// The speed is checked against the poses over this long, s, where they show at least this speed, m/s.
const CHECK: (f64, f64) = (0.5, 0.05);
/// So many checks are enough, and fewer than a tenth of them prove nothing.
const ENOUGH_CHECKS: usize = 50;

/// What a first pass over the odometry shows.
#[derive(Clone, Debug, Default)]
pub(crate) struct OdometrySurvey {
    /// Of the first message.
    pub frame: String,
    /// For the speed and for the turn rate: whether it is zero throughout, although the pose changes.
    pub lacks_twist: [bool; 2],
    /// Whether the speed is mostly far from what the poses show.
    pub contradicts_poses: bool,
}

impl OdometrySurvey {
    pub fn new(bag: &mut Bag, choice: &Choice) -> Result<Self, BagError> {
        let (mut first, mut moved, mut told) = (None, [false; 2], [false; 2]);
        let mut check = SpeedCheck::default();
        bag.read(choice.places(Role::Input(Topic::Odometry)), &mut |record| {
            if let Ok(odometry) = msg::Odometry::decode(record.data) {
                let (pose, twist) = (odometry.pose.planar(), odometry.twist.planar());
                let (start, _) = first.get_or_insert_with(|| (pose, odometry.header.frame().to_owned()));
                let change = [start.distance(&pose), start.inverse().compose(&pose).yaw.abs()];
                moved = [0, 1].map(|part| moved[part] || change[part] > MOVED[part]);
                check.add(odometry.header.stamp, pose, twist.speed());
                told = [told[0] || twist.speed() != 0.0, told[1] || twist.wz != 0.0];
            }
            if told == [true; 2] && check.moving >= ENOUGH_CHECKS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        let contradicts_poses = check.moving >= ENOUGH_CHECKS / 10 && 2 * check.failed > check.moving;
        Ok(Self {
            contradicts_poses,
            frame: first.unwrap_or_default().1,
            lacks_twist: [0, 1].map(|part| moved[part] && !told[part]),
        })
    }
}

/// Compares the speed that the odometry mostly gives with the way that its pose goes.
#[derive(Debug, Default)]
struct SpeedCheck {
    from: Option<(Time, Pose)>,
    /// The speeds since then, as many as [`MOST_KEPT`].
    speeds: Vec<f64>,
    moving: usize,
    /// The checks in which most speeds were off by more than a factor of two.
    failed: usize,
}

impl SpeedCheck {
    fn add(&mut self, time: Time, pose: Pose, speed: f64) {
        let (start, from) = *self.from.get_or_insert((time, pose));
        self.speeds.extend((self.speeds.len() < MOST_KEPT).then_some(speed));
        if (0.0..CHECK.0).contains(&time.since(start)) {
            return;
        }
        let by_pose = from.distance(&pose) / time.since(start);
        if by_pose > CHECK.1 {
            let agreeing = self.speeds.iter().filter(|&&speed| (0.5..2.0).contains(&(speed / by_pose))).count();
            self.moving += 1;
            self.failed += usize::from(2 * agreeing < self.speeds.len());
        }
        self.from = Some((time, pose));
        self.speeds.clear();
    }
}

/// Fills in the parts of the twist that the odometry lacks, from the change of its pose.
#[derive(Debug)]
pub(super) struct TwistFromPoses {
    lacks: [bool; 2],
    recent: VecDeque<(Time, Pose)>,
}

impl TwistFromPoses {
    pub fn new(survey: &OdometrySurvey) -> Option<Self> {
        survey.lacks_twist.contains(&true).then(|| Self { lacks: survey.lacks_twist, recent: VecDeque::new() })
    }

    pub fn mend(&mut self, now: Time, cdr: &[u8]) -> Option<Vec<u8>> {
        let mut odometry = msg::Odometry::decode(cdr).ok().filter(|it| it.pose.check_finite().is_ok())?;
        let (time, pose) =
            (if odometry.header.stamp == Time::ZERO { now } else { odometry.header.stamp }, odometry.pose.planar());
        self.recent.retain(|(earlier, _)| *earlier < time);
        while self.recent.len() > MOST_KEPT || self.recent.get(1).is_some_and(|next| time.since(next.0) >= BASELINE) {
            self.recent.pop_front();
        }
        let earlier = self.recent.front().filter(|(earlier, _)| time.since(*earlier) >= BASELINE);
        let twist = earlier.map_or(Twist::ZERO, |(earlier, from)| Twist::between(from, &pose, time.since(*earlier)));
        self.recent.push_back((time, pose));
        if self.lacks[0] {
            odometry.twist.linear = [twist.vx, twist.vy, 0.0];
        }
        if self.lacks[1] {
            odometry.twist.angular[2] = twist.wz;
        }
        Some(odometry.encode())
    }
}
