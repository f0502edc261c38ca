//! The global plan.

use crate::error::{InputError, in_range, require};
use crate::geometry::Pose;

/// A global plan. Its last pose is the goal.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) poses: std::sync::Arc<[Pose]>,
}

impl Plan {
    pub(crate) const MOST_POSES: usize = 1_000_000;

    /// The plan through `poses`, at any spacing. Cloning it is cheap.
    ///
    /// # Errors
    /// If there are no or too many poses, or one is not finite.
    pub fn new(poses: &[Pose]) -> Result<Self, InputError> {
        require(!poses.is_empty(), || "the plan is empty".into())?;
        require(poses.len() <= Self::MOST_POSES, || {
            format!("the plan has {} poses, over the limit of {}", poses.len(), Self::MOST_POSES)
        })?;
        require(poses.iter().all(|p| in_range(&[p.x, p.y, p.yaw])), || "a pose of the plan is not finite".into())?;
        Ok(Self { poses: poses.into() })
    }

    /// The poses as they were given.
    pub(crate) fn poses(&self) -> &[Pose] {
        &self.poses
    }
}
