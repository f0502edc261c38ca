//! `tautline replay --course`: a stretch of a bag as a course, so that it can be driven again in closed loop.
//!
//! An [`Incident`] is fed the cycles of a replay. It keeps what stood still (`floor`), what moved (`movers`) and the way
//! that the robot was told to go (`way`), all in the costmap's frame.

mod course;
mod floor;
mod movers;
mod way;

pub(crate) use course::Incident;
