//! `visualization_msgs`, as Humble and later have them.

use serde::{Deserialize, Serialize};

use super::cdr::ros_types;
use super::{Header, Pose, Vector3};

ros_types! {
    MarkerArray = "visualization_msgs/msg/MarkerArray",
}

/// Red, green, blue and opacity, each from 0 to 1.
pub(crate) type Colour = [f32; 4];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marker {
    pub header: Header,
    pub ns: String,
    pub id: i32,
    /// The field `type`.
    pub kind: i32,
    pub action: i32,
    pub pose: Pose,
    pub scale: Vector3,
    pub color: Colour,
    /// Seconds and nanoseconds; zero is for ever.
    pub lifetime: (i32, u32),
    pub frame_locked: bool,
    pub points: Vec<Vector3>,
    pub unused: Unused,
}

impl Marker {
    pub const LINE_STRIP: i32 = 4;
    pub const ADD: i32 = 0;
    pub const DELETE_ALL: i32 = 3;
}

/// The fields of a marker that lines of one colour leave empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unused {
    colors: Vec<Colour>,
    texture_resource: String,
    texture: (Header, String, Vec<u8>),
    uv_coordinates: Vec<[f32; 2]>,
    text: String,
    mesh_resource: String,
    mesh_file: (String, Vec<u8>),
    mesh_use_embedded_materials: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct MarkerArray {
    pub markers: Vec<Marker>,
}
