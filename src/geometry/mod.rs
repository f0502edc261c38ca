//! Poses, twists, arcs and shapes in the plane.

mod discs;
mod polyline;
mod pose;
mod shape;
mod twist;

pub(crate) use discs::{Disc, inscribed_discs};
pub(crate) use polyline::{Polyline, segment_fraction};
pub use pose::Pose;
pub(crate) use pose::{Frame, Point, left_of, wrap};
pub(crate) use shape::Shape;
pub use twist::Twist;
pub(crate) use twist::sinc;
