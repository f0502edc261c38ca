//! The simulator: a kinematic base that the controller drives through a course.

mod base;
mod contact;
mod course;
mod dispatcher;
mod episode;
mod map;
mod picture;
mod referee;
mod route;
mod scene;
mod search;
mod sensors;
#[cfg(test)]
mod tests;
mod walker;

#[cfg(feature = "ros")]
pub(crate) use base::{Base, STEP};
pub(crate) use course::{BUILT_IN, Course, Ends};
pub(crate) use episode::{Clock, Cycle, Episode, Event};
pub(crate) use picture::Picture;
#[cfg(feature = "ros")]
pub(crate) use referee::Referee;
pub(crate) use referee::{Outcome, Summary};
pub(crate) use scene::Scene;
