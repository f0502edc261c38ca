//! The local route.

use std::f64::consts::PI;
use std::fmt;

use super::context::Cycle;
use super::path::{End, Path};
use super::people::Avoidance;
use super::speed::Profile;
use crate::geometry::{Point, Polyline, Pose, wrap};

/// What a planner or a behaviour is handed.
pub(crate) type Context<'a> = Cycle<'a, &'a Route>;

/// Where the robot stands with its plan.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Stage {
    NoPlan,
    #[default]
    Following,
    StopAtCusp,
    StopAtGoal,
    /// It is at the goal's position, with this angle left to turn.
    TurnToGoal(f64),
    /// What is left of the plan lies far outside the costmap.
    PlanOutside,
}

/// Who turns the route into a velocity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Driver {
    #[default]
    Planner,
    /// The tracking law, along the plan, or along a way that the search has found.
    Tracker,
    Manoeuvre,
    /// Nobody: the robot waits for a search, or there is no way on.
    Searching,
    Blocked,
}

/// The width of a gap that is too narrow, and the width that the robot needs, if a gap is what blocks it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Gap(pub Option<[f64; 2]>);

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some([width, needed]) = self.0 else { return Ok(()) };
        write!(f, "; the gap on the plan is {width:.2} m wide, and the robot needs {needed:.2} m")
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub stage: Stage,
    pub driver: Driver,
    pub goal: Pose,
    /// The plan in view, with a point for each step of the spacing, and the plan's station at its start.
    pub plan: Polyline,
    pub plan_station: f64,
    /// The way to drive, as far as the robot looks, and how fast.
    pub path: Path,
    pub(super) spare: Path,
    pub profile: Profile,
    pub avoidance: Avoidance,
    /// The path from the robot on, where the tracking law drives.
    pub poses: Vec<Pose>,
    /// A planner's part of it: from the robot to the local goal, with any sidestep.
    pub line: Polyline,
    /// What lies at the end of that, the robot's heading there, and the speed from which it can still stop in time.
    pub end: End,
    pub end_yaw: f64,
    pub end_speed: f64,
    /// Whether it leaves the plan because that is blocked.
    pub detour: bool,
    /// Where the plan is blocked, and by what gap.
    pub blockage: Option<(Point, Gap)>,
    /// Whether a search has found that there is no way on from here.
    pub is_trapped: bool,
    /// Whether a search needs more of the costmap than the world holds.
    pub needs_wider_view: bool,
    /// The user's via-points.
    pub via_points: Vec<Point>,
}

impl Route {
    /// With the memory that a usual cycle needs.
    pub fn new() -> Self {
        let [plan, line] = [512; 2].map(Polyline::with_capacity);
        let (path, profile, poses) = (Path::new(), Profile::new(), Vec::with_capacity(Path::USUAL_POINTS));
        Self { plan, line, path, spare: Path::new(), profile, poses, ..Self::default() }
    }

    /// 1 forwards, -1 backwards.
    pub fn gear(&self) -> f64 {
        if self.path.reverse { -1.0 } else { 1.0 }
    }

    /// The heading of a robot that travels in `direction` in this route's gear.
    pub fn yaw_for(&self, direction: f64) -> f64 {
        if self.path.reverse { wrap(direction + PI) } else { direction }
    }

    /// The turn after which a robot at `pose` travels towards `target` in this route's gear.
    pub fn turn_towards(&self, pose: &Pose, target: Point) -> f64 {
        self.yaw_for(pose.bearing(target))
    }

    /// What the robot gives way to, else the place where a rule slows it, else where its plan is blocked.
    #[cfg(feature = "tools")]
    pub fn cause(&self, world: &crate::world::World) -> Option<Point> {
        let rule = (!self.path.yaws.is_empty()).then(|| self.profile.allowed(&self.path, self.path.here));
        let rule = rule.filter(|rule| rule.limit != super::Limit::None).map(|rule| {
            let people = world
                .obstacles()
                .iter()
                .map(|other| other.bounding_circle().0)
                .filter(|_| rule.limit == super::Limit::People);
            people.min_by(|a, b| (a - rule.place).norm().total_cmp(&(b - rule.place).norm())).unwrap_or(rule.place)
        });
        self.avoidance.culprit.or(rule).or(self.blockage.map(|(place, _)| place))
    }

    pub fn gap(&self) -> Gap {
        self.blockage.map_or(Gap(None), |(_, gap)| gap)
    }
}
