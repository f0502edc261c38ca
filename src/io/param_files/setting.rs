//! One thing that a user has said.

use std::sync::Arc;

use super::note::{Note, Topic};
use crate::error::InputError;
use crate::params::Value;

/// The part of a file that a setting stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Section {
    Server,
    Costmap,
    GlobalCostmap,
    Smoother,
    Monitor,
}

/// How sure it is that a setting is meant for the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    /// It stands where other nodes read too, so an unknown name is no slip.
    Shared,
    /// An unknown name is a slip.
    Own,
    /// It was given for this run, so an unknown name is an error.
    Override,
}

/// A name with its value and origin.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub section: Section,
    /// Dotted, from the section down.
    pub name: String,
    pub value: Value,
    pub standing: Standing,
    pub file: Option<Arc<str>>,
    /// Whether its file has the form of ROS 1, with no `ros__parameters`.
    pub has_ros1_form: bool,
    /// A later source has a higher rank, and wins.
    pub rank: u64,
}

impl Setting {
    /// The name by which a person finds it.
    pub fn key(&self) -> String {
        let section = match self.section {
            Section::Server => "",
            Section::Costmap => "local_costmap.",
            Section::GlobalCostmap => "global_costmap.",
            Section::Smoother => "velocity_smoother.",
            Section::Monitor => "collision_monitor.",
        };
        format!("{section}{}", self.name.escape_debug())
    }

    /// Whoever gives a value for one run expects an effect, so there the lack of one is a slip.
    pub fn note(&self, topic: Topic, text: impl Into<String>) -> Note {
        match (topic, self.standing) {
            (Topic::NoEffect, Standing::Override) => {
                Note::new(Topic::Slip, self.key(), format!("has no effect: {}", text.into()))
            }
            _ => Note::new(topic, self.key(), text),
        }
    }

    pub fn refuse(&self, cause: impl std::fmt::Display) -> InputError {
        let file = self.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
        InputError(format!("{file}{}: {cause}", self.key()))
    }
}
