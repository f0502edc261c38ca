//! The controller, and what it is told between cycles.

use super::active_goal::ActiveGoal;
use super::view::View;
use crate::behaviour::Behaviours;
use crate::error::{InputError, in_range, require};
use crate::geometry::{Point, Pose};
use crate::guard::Guard;
use crate::params::Params;
use crate::planner::Candidate;
use crate::robot::{BaseModel, Body, Estimator, Limits, Motion, SpeedLimit, Steering};
use crate::route::{Context, Plan, PoseFilter, Route, Router, SpeedRule};
use crate::world::{Costmap, Obstacle, World};

/// Turns a plan, a costmap and odometry into velocity commands.
///
/// It does no I/O and reads no clock. The same calls give the same commands.
///
/// ```
/// use tautline::{Controller, Costmap, Input, Params, Plan, Pose, State, Twist};
///
/// let mut controller = Controller::new(&Params::default());
/// controller.set_costmap(&Costmap::new(Pose::new(-3.0, -3.0, 0.0), 0.05, 120, 120, vec![0; 120 * 120])?);
/// controller.set_plan(Plan::new(&[Pose::new(0.0, 0.0, 0.0), Pose::new(2.0, 0.0, 0.0)])?);
///
/// let decision = controller.step(&Input::new(0.0, Pose::default(), Twist::ZERO));
/// assert_eq!(decision.state, State::Driving);
/// assert!(decision.command.vx > 0.0, "{}", decision.reason);
/// # Ok::<(), tautline::InputError>(())
/// ```
#[derive(Debug)]
pub struct Controller {
    pub(super) params: Params,
    pub(super) base: BaseModel,
    /// `None` in a replay, whose base does not obey our commands.
    pub(super) estimator: Option<Estimator>,
    pub(super) body: Body,
    pub(super) speed_limit: SpeedLimit,
    pub(super) supervised: bool,
    pub(super) view: View,
    pub(super) world: World,
    /// From the topic, in the plan's frame.
    pub(super) via_points: Vec<Point>,
    pub(super) active_goal: Option<ActiveGoal>,
    pub(super) router: Router,
    pub(super) route: Route,
    pub(super) pose_filter: PoseFilter,
    pub(super) speed_rules: Vec<SpeedRule>,
    pub(super) behaviours: Behaviours,
    pub(super) guard: Guard,
    /// The robot's state and limits that the last cycle planned for.
    pub(super) planned: (Motion, Limits),
}

impl Controller {
    pub(crate) const MOST_VIA_POINTS: usize = 1000;
    /// Clearance is reported up to this distance, in metres.
    pub(super) const REPORTED_CLEARANCE: f64 = 1.0;

    /// A controller at rest, with no plan and no costmap.
    pub fn new(params: &Params) -> Self {
        let limits = Limits::new(&params.robot);
        Self {
            params: params.clone(),
            base: BaseModel::new(&params.robot),
            estimator: Some(Estimator::new(&params.robot)),
            body: Body::new(params),
            speed_limit: SpeedLimit::None,
            supervised: false,
            view: View::default(),
            world: World::new(),
            via_points: Vec::new(),
            active_goal: None,
            router: Router::new(),
            route: Route::new(),
            pose_filter: PoseFilter::default(),
            speed_rules: Vec::new(),
            behaviours: Behaviours::new(params),
            guard: Guard::new(),
            planned: (Motion::default(), limits),
        }
    }

    /// The parameters in effect.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Changes the parameters, also while driving. All state that they do not concern is kept, and the robot slows
    /// to a lower speed limit within its limit on braking.
    pub fn set_params(&mut self, params: &Params) {
        if *params == self.params {
            return;
        }
        self.params = params.clone();
        self.base.set_params(&params.robot);
        self.body = Body::new(params);
        self.behaviours.set_params(params);
        self.view.outdate();
    }

    /// Leaves arrival and giving up to the caller: the controller holds still at the goal and never fails for lack of
    /// progress.
    pub(crate) fn set_supervised(&mut self, supervised: bool) {
        self.supervised = supervised;
    }

    /// Follows `plan` from where the robot is on it. Resending a plan or its goal loses no progress.
    pub fn set_plan(&mut self, plan: Plan) {
        let (active_goal, goes_on) = ActiveGoal::new(plan, &self.body, self.active_goal.take());
        self.active_goal = Some(active_goal);
        if !goes_on {
            self.behaviours.reset();
            self.router.reset(&mut self.route);
        }
    }

    /// Drops the plan. The next steps brake to rest and then are [`State::Idle`](crate::controller::State::Idle).
    pub fn clear_plan(&mut self) {
        self.active_goal.iter_mut().for_each(|active_goal| active_goal.dropped = true);
    }

    /// Takes in a costmap. The next step builds the distance field, if it differs from the last one.
    pub fn set_costmap(&mut self, costmap: &Costmap) {
        self.view.set_costmap(costmap);
    }

    /// Replaces the moving obstacles.
    ///
    /// # Errors
    /// If there are too many; the old ones stay.
    pub fn set_obstacles(&mut self, obstacles: &[Obstacle]) -> Result<(), InputError> {
        require(obstacles.len() <= Obstacle::MOST, || {
            format!("{} obstacles are over the limit of {}", obstacles.len(), Obstacle::MOST)
        })?;
        if self.world.set_obstacles(obstacles) {
            self.view.outdate();
        }
        Ok(())
    }

    /// Replaces the via-points, which are in the plan's frame.
    ///
    /// # Errors
    /// If there are too many or one is not finite; the old ones stay.
    pub fn set_via_points(&mut self, points: &[[f64; 2]]) -> Result<(), InputError> {
        let most = Self::MOST_VIA_POINTS;
        require(points.len() <= most, || format!("{} via-points are over the limit of {most}", points.len()))?;
        require(in_range(points.as_flattened()), || "a via-point is not finite".into())?;
        self.via_points.clear();
        self.via_points.extend(points.iter().map(|&point| Point::from(point)));
        Ok(())
    }

    /// Caps the speed. A value that is not above zero lifts the cap.
    pub fn set_speed_limit(&mut self, limit: SpeedLimit) {
        self.speed_limit = limit;
    }

    /// Where the obstacle, the person or the limit lies that the last cycle's route slowed or stopped for.
    #[cfg(feature = "tools")]
    pub(crate) fn cause(&self) -> Option<Point> {
        self.route.cause(&self.world)
    }

    /// Forgets past commands and trajectories, for when time has jumped or a cycle has panicked. The plan is kept,
    /// and so is what has been learnt of the base.
    pub fn reset(&mut self) {
        self.base.forget_commands();
        self.estimator.iter_mut().for_each(Estimator::interrupt);
        self.guard.forget();
        self.behaviours.reset();
        self.router.reset(&mut self.route);
        self.behaviours.begin_cycle();
    }

    /// Whether it has a plan that it is still following.
    pub(super) fn is_active(&self) -> bool {
        self.active_goal.as_ref().is_some_and(ActiveGoal::is_active)
    }

    pub(super) fn steering(&self) -> Steering {
        Steering { wheelbase: self.params.robot.cmd_angle_instead_rotvel.then_some(self.params.robot.wheelbase) }
    }

    /// What has been learnt of the base.
    #[cfg(any(feature = "ros", test))]
    pub(crate) fn base_estimate(&self) -> crate::robot::Estimate {
        self.base.estimate
    }

    /// The trajectory chosen in the last cycle, in the costmap's frame; empty if there was none.
    pub fn trajectory(&self) -> Vec<Pose> {
        self.behaviours.trajectory(&self.last_context())
    }

    /// The cost of that trajectory, by the name of each term.
    pub fn costs(&self) -> Vec<(&'static str, f64)> {
        self.behaviours.costs(&self.last_context())
    }

    /// The trajectories weighed in the last cycle. They are worked out only when asked for, and asking changes no
    /// command.
    pub fn candidates(&self) -> Vec<Candidate> {
        self.behaviours.candidates(&self.last_context())
    }

    fn last_context(&self) -> Context<'_> {
        Context::new(&self.params, &self.world, &self.body, &self.route, &self.planned)
    }

    /// When the last command was sent, and the commands from that one to rest. Fills `envelope` with what they may do.
    #[cfg(test)]
    pub(crate) fn kept_stop(
        &self,
        envelope: &mut crate::robot::Envelope,
    ) -> Option<(f64, Vec<crate::geometry::Twist>)> {
        let (time, last) = self.base.last_sent().filter(|&(time, _)| time == self.base.now())?;
        let commands: Vec<_> = [last].into_iter().chain(self.guard.kept()).chain([Default::default()]).collect();
        self.base.envelope(commands.iter().copied(), envelope).then_some((time, commands))
    }

    /// A controller that sends whatever its planner asks for, to show that the tests notice.
    #[cfg(test)]
    pub(crate) fn without_guard(mut self) -> Self {
        self.guard.disabled = true;
        self
    }
}
