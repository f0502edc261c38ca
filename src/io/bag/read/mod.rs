//! Reads rosbag2 bags as a stream, without ever writing to them.

mod bag;
mod catalog;
mod folder;
mod mcap_file;
mod order;
mod salvage;
mod sqlite_file;
mod storage;
mod unpack;

pub(crate) use bag::Bag;
pub(super) use catalog::{Record, TopicInfo};
pub(super) use mcap_file::PARAMETERS;
