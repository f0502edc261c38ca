//! Everything that crosses the core's edge: messages and TF, users' files, ROS, C and rosbags.
//!
//! Each shell turns what it is given into calls of the one [`Controller`](crate::controller::Controller).

#[cfg(feature = "tools")]
pub(crate) mod bag;
#[cfg(feature = "tools")]
pub(crate) mod destination;
mod ffi;
pub(crate) mod inputs;
mod nav2;
pub(crate) mod param_files;
pub(crate) mod perception;
#[cfg(feature = "ros")]
pub(crate) mod ros;
#[cfg(feature = "tools")]
pub(crate) mod table;
pub(crate) mod text;
