//! Reads the bags of ROS 2 and ROS 1 as a stream, without ever writing to them.

mod bag;
mod catalog;
mod fields;
mod folder;
mod mcap_file;
mod order;
mod ros1_file;
mod ros1_message;
mod salvage;
mod sqlite_file;
mod storage;
mod tf_odometry;
mod unpack;

pub(crate) use bag::Bag;
pub(super) use catalog::{Record, TopicInfo};
pub(super) use mcap_file::PARAMETERS;
