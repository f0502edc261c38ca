//! Poses, twists, arcs and shapes in the plane.
//!
//! Lengths are in metres and angles in radians, anticlockwise. A robot's x axis points ahead and its y axis to the
//! left. A [`Shape`] gives exact distances, and [`Discs`] stand for one where speed matters more.

mod disc_set;
mod discs;
mod interval;
mod polyline;
mod pose;
mod shape;
mod spread;
mod trigonometry;
mod twist;

pub(crate) use disc_set::{DiscLanes, Discs, LANES};
pub(crate) use discs::Disc;
pub(crate) use interval::Interval;
pub(crate) use polyline::{Polyline, segment_fraction};
pub use pose::Pose;
pub(crate) use pose::{Frame, Point, left_of, wrap};
pub(crate) use shape::Shape;
pub(crate) use spread::Spread;
pub(crate) use trigonometry::{rough_atan2, sin_cos, sinc};
pub use twist::Twist;
