//! `std_msgs`, `geometry_msgs` and `tf2_msgs`.

use nalgebra::{Isometry3, Translation3, UnitQuaternion};
use serde::{Deserialize, Serialize};

use super::cdr::ros_types;
use crate::error::{InputError, in_range, require};
use crate::io::inputs::Time;

ros_types! {
    Twist = "geometry_msgs/msg/Twist",
    #[cfg(any(feature = "tools", test))]
    TwistStamped = "geometry_msgs/msg/TwistStamped",
    TfMessage = "tf2_msgs/msg/TFMessage",
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub stamp: Time,
    pub frame_id: String,
}

impl Header {
    pub fn new(stamp: Time, frame: &str) -> Self {
        Self { stamp, frame_id: frame.into() }
    }

    pub fn frame(&self) -> &str {
        frame_name(&self.frame_id)
    }
}

/// A frame's name without the leading slash that ROS 1 allowed.
pub(crate) fn frame_name(name: &str) -> &str {
    name.trim_start_matches('/')
}

/// `Vector3` and `Point`.
pub(crate) type Vector3 = [f64; 3];

/// `Pose` and `Transform`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pose {
    pub position: Vector3,
    /// x, y, z, w.
    pub orientation: [f64; 4],
}

impl Default for Pose {
    fn default() -> Self {
        crate::geometry::Pose::default().into()
    }
}

impl From<crate::geometry::Pose> for Pose {
    fn from(pose: crate::geometry::Pose) -> Self {
        let (sin, cos) = (pose.yaw / 2.0).sin_cos();
        Self { position: [pose.x, pose.y, 0.0], orientation: [0.0, 0.0, sin, cos] }
    }
}

impl Pose {
    pub fn check_finite(&self) -> Result<(), InputError> {
        require(in_range(&self.position) && in_range(&self.orientation), || {
            "a pose holds a number that is not finite or is out of range".into()
        })
    }

    /// False for the zero quaternion of a publisher that left it unset.
    pub fn has_orientation(&self) -> bool {
        self.orientation.iter().map(|part| part * part).sum::<f64>() > 1e-6
    }

    /// The transform in space. A quaternion of any length but zero counts as its direction.
    pub fn isometry(&self) -> Result<Isometry3<f64>, InputError> {
        self.check_finite()?;
        require(self.has_orientation(), || "a pose's quaternion is zero".into())?;
        Ok(Isometry3::from_parts(
            Translation3::from(self.position),
            UnitQuaternion::from_quaternion(self.orientation.into()),
        ))
    }

    /// The pose seen from above; it faces along x if it has no orientation.
    pub fn planar(&self) -> crate::geometry::Pose {
        let [x, y, z, w] = self.orientation;
        let yaw = (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z);
        crate::geometry::Pose::new(self.position[0], self.position[1], if self.has_orientation() { yaw } else { 0.0 })
    }
}

/// `transform` seen from above.
pub(crate) fn planar(transform: &Isometry3<f64>) -> crate::geometry::Pose {
    Pose { position: transform.translation.into(), orientation: transform.rotation.coords.into() }.planar()
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PoseStamped {
    pub header: Header,
    pub pose: Pose,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Twist {
    pub linear: Vector3,
    pub angular: Vector3,
}

impl From<crate::geometry::Twist> for Twist {
    fn from(twist: crate::geometry::Twist) -> Self {
        Self { linear: [twist.vx, twist.vy, 0.0], angular: [0.0, 0.0, twist.wz] }
    }
}

#[cfg(any(feature = "tools", test))]
impl Twist {
    pub fn planar(&self) -> crate::geometry::Twist {
        crate::geometry::Twist::new(self.linear[0], self.linear[1], self.angular[2])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg(any(feature = "tools", test))]
pub(crate) struct TwistStamped {
    pub header: Header,
    pub twist: Twist,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TransformStamped {
    pub header: Header,
    pub child_frame_id: String,
    pub transform: Pose,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct TfMessage {
    pub transforms: Vec<TransformStamped>,
}

#[cfg(any(feature = "tools", test))]
impl TfMessage {
    /// Says that the frame `child` is at `pose` in the frame `parent`.
    pub fn new(stamp: Time, parent: &str, child: &str, pose: crate::geometry::Pose) -> Self {
        let header = Header::new(stamp, parent);
        Self { transforms: vec![TransformStamped { header, child_frame_id: child.into(), transform: pose.into() }] }
    }
}
