//! Where one frame is in another, by TF and, where TF has a gap, by odometry.

use nalgebra::{Isometry3, Vector3};

use super::msg::{self, frame_name};
use super::tf::{Chain, TfBuffer, Track};
use super::{Time, Wait};
use crate::error::{InputError, in_range, require};
use crate::geometry::{Pose, Twist};

/// The usual name of the robot's frame. If nothing goes by it, the odometry's child frame is the robot's.
const USUAL_BASE: &str = "base_link";

/// What the odometry has said.
#[derive(Debug, Default)]
struct Odometry {
    /// Empty frames are the usual ones.
    frame: String,
    child: String,
    /// Empty while the odometry gives no orientation.
    track: Track,
    twist: msg::Twist,
    time: Time,
}

/// The frames, and the names that count for the controller.
#[derive(Debug, Default)]
pub(super) struct Locator {
    pub tf: TfBuffer,
    odometry: Odometry,
    pub global_frame: String,
    pub base_frame: String,
    pub timeout: f64,
    /// How long the base is stated to take to follow a command, s.
    pub base_delay: f64,
}

/// Where a frame is in another.
pub(super) struct Located {
    pub transform: Isometry3<f64>,
    /// When its movement was last measured; `None` if it never moves.
    pub measured: Option<Time>,
}

impl Locator {
    pub fn take_odometry(&mut self, time: Time, message: &msg::Odometry) -> Result<(), InputError> {
        require(in_range(&message.twist.linear) && in_range(&message.twist.angular), || {
            "its velocity is not finite or is out of range".into()
        })?;
        message.pose.check_finite()?;
        let (frame, child) = (message.header.frame(), frame_name(&message.child_frame_id));
        if (frame, child) != (&self.odometry.frame, &self.odometry.child) {
            self.odometry = Odometry { frame: frame.into(), child: child.into(), ..Odometry::default() };
        }
        match message.pose.isometry() {
            Ok(transform) => self.odometry.track.push(time, transform),
            Err(_) => self.odometry.track = Track::default(),
        }
        (self.odometry.twist, self.odometry.time) = (message.twist, time);
        Ok(())
    }

    /// `now`, or the odometry's time if that has overtaken a simulated clock.
    pub fn latest(&self, now: Time) -> Time {
        now.max(self.odometry.time)
    }

    pub fn forget_movement(&mut self) {
        self.tf.forget_moving();
        self.odometry = Odometry::default();
    }

    fn odometry_frames(&self) -> (&str, &str) {
        (or_else(&self.odometry.frame, &self.global_frame), or_else(&self.odometry.child, &self.base_frame))
    }

    /// Where the localiser has the odometry's frame in `frame`.
    pub fn odometry_origin(&self, frame: &str, now: Time) -> Option<Pose> {
        Some(msg::planar(&self.tf.chain(frame, self.odometry_frames().0)?.at(now)))
    }

    /// The robot's frame.
    pub fn base(&self) -> &str {
        let (_, child) = self.odometry_frames();
        if child != USUAL_BASE && self.base_frame == USUAL_BASE && !self.tf.knows(USUAL_BASE) {
            child
        } else {
            &self.base_frame
        }
    }

    /// How far the robot's frame is above the floor, which is where `base_footprint` is if the robot has one.
    pub fn base_height(&self) -> f64 {
        let base = self.base();
        let floor = format!("{}base_footprint", base.strip_suffix(USUAL_BASE).unwrap_or_default());
        self.tf.chain(&floor, base).filter(Chain::is_static).map_or(0.0, |chain| chain.at(Time::ZERO).translation.z)
    }

    /// Whether `frame` is one that the robot moves in, and so cannot be a sensor's.
    pub fn is_of_the_world(&self, frame: &str) -> bool {
        [&self.global_frame, self.odometry_frames().0, "map"].contains(&frame)
    }

    /// The robot's velocity in its own frame, which the odometry's child frame may be fixed to at an offset.
    pub fn velocity(&self) -> Twist {
        let msg::Twist { linear, angular } = self.odometry.twist;
        let (frame, child) = self.odometry_frames();
        let mount = self.tf.chain(child, self.base()).filter(|chain| child != frame && chain.is_static());
        let mount = mount.map_or_else(Isometry3::identity, |chain| chain.at(Time::ZERO));
        let (linear, angular) = (Vector3::from(linear), Vector3::from(angular));
        let linear = mount.inverse_transform_vector(&(linear + angular.cross(&mount.translation.vector)));
        Twist::new(linear.x, linear.y, mount.inverse_transform_vector(&angular).z)
    }

    /// Whether there is a TF tree, and neither it nor the odometry knows `frame`.
    pub fn lacks(&self, frame: &str) -> bool {
        let (parent, child) = self.odometry_frames();
        !(self.tf.is_empty() || self.tf.knows(frame) || ["", parent, child, self.base()].contains(&frame))
    }

    /// Where `source` was in `target` at `time`, provided that the links between them are fresh `now`.
    pub fn locate(&self, target: &str, source: &str, time: Time, now: Time) -> Result<Located, Wait> {
        let (frame, child) = self.odometry_frames();
        let fresh = |chain: &Chain| chain.check_fresh(now, self.timeout).map(|()| chain.at(time));
        if let Some(chain) = self.tf.chain(target, source) {
            return Ok(Located { transform: fresh(&chain)?, measured: chain.measured(frame) });
        }
        let moved = self.odometry.track.at(time);
        for (near, far, step) in [(frame, child, moved), (child, frame, moved.map(|step| step.inverse()))] {
            if let (Some(first), Some(last)) = (self.tf.chain(target, near), self.tf.chain(far, source)) {
                let step = step.ok_or_else(|| {
                    Wait::tf(format!("waiting for TF from '{frame}' to '{child}': the odometry's quaternion is zero"))
                })?;
                let transform = fresh(&first)? * step * fresh(&last)?;
                return Ok(Located { transform, measured: Some(self.odometry.time) });
            }
        }
        let unknown = [source, target].into_iter().find(|name| ![frame, child].contains(name) && !self.tf.knows(name));
        let cause = unknown.map_or("they are not connected".into(), |name| format!("the frame '{name}' is unknown"));
        Err(Wait::tf(format!("waiting for TF from '{target}' to '{source}': {cause}")))
    }
}

/// `frame`, or `fallback` if its publisher left it empty.
pub(super) fn or_else<'a>(frame: &'a str, fallback: &'a str) -> &'a str {
    if frame.is_empty() { fallback } else { frame }
}
