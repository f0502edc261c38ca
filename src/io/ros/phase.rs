//! The states of the node's lifecycle.

use r2r::lifecycle_msgs::msg::State;

/// The primary states, with their ids. A transition takes no time, so the node is never seen between two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Unconfigured = 1,
    Inactive = 2,
    Active = 3,
    Finalized = 4,
}

impl Phase {
    pub const ALL: [Self; 4] = [Self::Unconfigured, Self::Inactive, Self::Active, Self::Finalized];

    pub fn label(self) -> &'static str {
        match self {
            Self::Unconfigured => "unconfigured",
            Self::Inactive => "inactive",
            Self::Active => "active",
            Self::Finalized => "finalized",
        }
    }

    pub fn message(self) -> State {
        State { id: self as u8, label: self.label().into() }
    }
}
