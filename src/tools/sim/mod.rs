//! The simulator: a base with physics of its own, which the controller drives through a course.
//!
//! A [`Course`] describes the world, the task and the robot's flaws. An [`Episode`] closes the loop: sensors make ROS
//! messages from the [`Scene`], the controller answers, the base moves, and a referee ends the run with a [`Summary`].
//! Neither the physics nor the judging of contact shares code with the controller, or they could not find its faults.

mod base;
mod contact;
mod course;
mod dispatcher;
mod episode;
mod field_trips;
mod laser;
mod map;
mod noise;
mod odometry;
mod picture;
mod referee;
mod ride;
mod route;
mod scanner;
mod scene;
mod search;
mod sensors;
#[cfg(test)]
mod tests;
mod timer;
mod trips;
mod walker;
mod zones;

#[cfg(feature = "ros")]
pub(crate) use base::{Base, STEP};
pub(crate) use course::{BUILT_IN, BaseFile, Course, Ends, Given};
pub(crate) use episode::{Clock, Cycle, Episode, Event};
pub(crate) use picture::{Picture, check_picture_path, save_survey};
#[cfg(feature = "ros")]
pub(crate) use referee::Referee;
pub(crate) use referee::{Mover, OPEN_SPACE, Outcome, Summary};
pub(crate) use scene::Scene;
pub(crate) use search::NoPlan;
pub(crate) use trips::{Site, Stations, Trip};
pub(crate) use zones::{SpeedScale, Zones};
