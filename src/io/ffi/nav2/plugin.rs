//! A controller as one of the plugins of Nav2's controller_server.

use std::f64::consts::TAU;
use std::ffi::{CString, c_char};

use super::file::File;
use super::legs::{Constraints, Legs};
use super::types::*;
use crate::controller::State;
use crate::error::InputError;
use crate::geometry::{Point, Pose};
use crate::io::ffi::boundary::c_string;
use crate::io::ffi::instance::Tautline;
use crate::io::ffi::types::*;
use crate::io::inputs::msg::{self, Cdr, frame_name};
use crate::io::inputs::{Time, Topic};
use crate::io::nav2::{Code, FailureTimer, Trouble};

/// The topics that need Nav2's TF. They come after the controller's own.
const PLACED: [Topic; 2] = [Topic::Obstacles, Topic::ViaPoints];
/// Nav2 draws a round robot as a polygon with this many corners, the first ahead.
const ROUND: usize = 16;

/// Where the second frame was in the first at a time, or at the latest for 0.
pub(super) type Lookup<'a> = &'a dyn Fn(&str, &str, f64) -> Option<TautlineStampedPose>;

/// A controller, with what it needs as a plugin of Nav2's controller_server. One thread may use it at a time.
#[derive(Debug)]
pub struct TautlineNav2 {
    pub(super) core: Tautline,
    /// The costmap's frame, and the plan's.
    frame: String,
    plan_frame: String,
    legs: Option<Legs>,
    constraints: Option<Constraints>,
    /// The coarse and the fine tolerance of each adaptive goal checker.
    adaptive: Vec<(f64, f64)>,
    /// Whether the robot has been blocked on its way to the fine tolerance.
    settles_for_coarse: bool,
    timer: FailureTimer,
    /// The name and the type of each of [`PLACED`].
    topics: [[CString; 2]; 2],
    /// The obstacles until they have been placed, and when they were seen.
    obstacles: Option<(msg::ObstacleArray, f64)>,
    /// The via-points, and whether they have been placed in the plan's frame.
    via_points: (msg::Path, bool),
}

impl AsMut<Tautline> for TautlineNav2 {
    fn as_mut(&mut self) -> &mut Tautline {
        &mut self.core
    }
}

impl TautlineNav2 {
    pub(super) fn new(name: &str, file: &File) -> Result<Self, InputError> {
        let core = Tautline::new(file.settings(name)?)?;
        let params = core.controller.params();
        let name = |topic| if topic == Topic::Obstacles { &params.server.obstacles_topic } else { Topic::name(topic) };
        Ok(Self {
            frame: frame_name(&params.costmap.global_frame).into(),
            plan_frame: String::new(),
            legs: None,
            constraints: file.constraints(),
            adaptive: file.adaptive_tolerances(),
            settles_for_coarse: false,
            timer: FailureTimer::default(),
            topics: PLACED.map(|topic| [name(topic), topic.ros_type()].map(c_string)),
            obstacles: None,
            via_points: Default::default(),
            core,
        })
    }

    pub(super) fn topic(&self, index: usize) -> Option<TautlineNav2Topic> {
        let Some(own) = index.checked_sub(self.core.sensing.topic_count()) else {
            return self.core.sensing.topic(index).map(|topic| TautlineNav2Topic { topic, reliable: topic.latched });
        };
        let [name, ros_type] = self.topics.get(own)?.each_ref().map(|text| text.as_ptr());
        let topic = TautlineTopic { name, ros_type, latched: false, depth: 1 };
        Some(TautlineNav2Topic { topic, reliable: PLACED[own] == Topic::ViaPoints })
    }

    pub(super) fn take_message(&mut self, index: usize, cdr: &[u8], time: f64) -> Result<(), InputError> {
        let Some(&topic) = index.checked_sub(self.core.sensing.topic_count()).and_then(|own| PLACED.get(own)) else {
            return self.core.sensing.take_message(index, cdr, time);
        };
        let taken = if topic == Topic::Obstacles { self.take_obstacles(cdr, time) } else { self.take_via_points(cdr) };
        taken.map_err(|cause| InputError(format!("{} refused: {cause}", topic.words())))
    }

    fn take_obstacles(&mut self, cdr: &[u8], time: f64) -> Result<(), InputError> {
        let array = msg::ObstacleArray::decode(cdr)?;
        array.placed(&Pose::default(), array.header.stamp)?;
        let age = TautlineStampedPose { stamp: array.header.stamp.seconds(), ..Default::default() }.age(time);
        self.obstacles = Some((array, time - age));
        Ok(())
    }

    fn take_via_points(&mut self, cdr: &[u8]) -> Result<(), InputError> {
        let path = msg::Path::decode(cdr)?;
        path.check_via_points()?;
        self.via_points = (path, false);
        Ok(())
    }

    pub(super) fn set_plan(&mut self, cdr: Result<&[u8], InputError>) -> Result<(), InputError> {
        let path = cdr.and_then(msg::Path::decode);
        let frame = path.as_ref().map_or("", msg::Path::frame);
        self.plan_frame = if frame.is_empty() { &self.frame } else { frame }.into();
        (self.legs, self.via_points.1) = (None, false);
        self.timer.note_new_goal();
        let first = path.and_then(|path| self.legs.insert(Legs::new(path.plan()?, self.constraints)).current());
        self.core.follow(first)
    }

    /// The goal has ended, and Nav2 has stopped the robot.
    pub(super) fn reset(&mut self) {
        self.core.controller.reset();
        self.timer.note_recovery();
        self.settles_for_coarse = false;
    }

    /// `outlines` are the footprint without and with its padding.
    pub(super) fn cycle(
        &mut self,
        given: &TautlineNav2Input,
        outlines: [Vec<[f64; 2]>; 2],
        lookup: Lookup,
    ) -> Result<TautlineNav2Answer, InputError> {
        let (corners, radius) = true_outline(outlines);
        self.core.set_footprint(corners, radius)?;
        let input = self.locate(given, lookup);
        let decision = match &input {
            Ok(input) => {
                self.choose_leg(input, &given.tolerance)?;
                self.core.step(input)
            }
            Err(why) => self.core.brake(given.time, &why.0, TautlineOutcome::Lost),
        };
        let (state, way_left) = self.core.last_decision().map(|last| (last.state, last.distance_to_goal)).unzip();
        let trouble = match decision.outcome {
            TautlineOutcome::Driving | TautlineOutcome::AtGoal => None,
            TautlineOutcome::NoPlan => return Ok(failed(TautlineNav2Failure::InvalidPath, decision.reason)),
            TautlineOutcome::Error => return Ok(failed(TautlineNav2Failure::Other, decision.reason)),
            _ if input.is_err() => Some(Trouble::Tf),
            _ if state == Some(State::Waiting) => Some(Trouble::Input),
            _ => Some(Trouble::Blocked),
        };
        let is_near = way_left.is_some_and(|way_left| way_left <= given.tolerance.position[0]);
        self.settles_for_coarse = is_near && (self.settles_for_coarse || trouble == Some(Trouble::Blocked));
        let failure = match self.timer.count(trouble, self.core.controller.params(), true) {
            None => TautlineNav2Failure::None,
            Some(Code::TfError) => TautlineNav2Failure::TfError,
            // The recoveries would spin and back up by a costmap that is blind, and Nav2 runs none for this.
            Some(_) if self.core.dead_sensor(given.time).is_some() => TautlineNav2Failure::TimedOut,
            Some(_) => TautlineNav2Failure::NoValidControl,
        };
        Ok(TautlineNav2Answer { command: decision.command, failure, waits: trouble.is_some(), reason: decision.reason })
    }

    /// Passes on all that needs TF, and gives the cycle's input, or the transform that is missing.
    fn locate(&mut self, given: &TautlineNav2Input, lookup: Lookup) -> Result<TautlineInput, InputError> {
        let origin = |target: &str, source: &str, time: f64| {
            if source.is_empty() || source == target {
                return Ok(TautlineStampedPose::default());
            }
            let found = (time != 0.0).then(|| lookup(target, source, time)).flatten();
            let found = found.or_else(|| lookup(target, source, 0.0));
            found.ok_or_else(|| InputError(format!("waiting for TF from '{target}' to '{source}'")))
        };
        // Obstacles in a frame that moves, such as a sensor's, belong where it was when they were seen.
        if let Some((array, seen)) = &self.obstacles {
            let source = if array.obstacles.is_empty() { "" } else { array.header.frame() };
            let placed = array.placed(&origin(&self.frame, source, *seen)?.pose().planar(), Time::ZERO.after(*seen))?;
            self.core.set_obstacles(&placed, *seen)?;
            self.obstacles = None;
        }
        if let (path, is_placed @ false) = &mut self.via_points {
            let source = if path.poses.is_empty() { "" } else { path.frame() };
            let points = path.positions(&origin(&self.plan_frame, source, 0.0)?.pose().planar());
            self.core.controller.set_via_points(&points)?;
            *is_placed = true;
        }
        let plan_origin = origin(&self.frame, &self.plan_frame, 0.0)?;
        let mut pose = TautlinePose::from(given.pose.pose().planar());
        if given.pose.pose().isometry().is_err() {
            pose.yaw = f64::NAN;
        }
        Ok(TautlineInput {
            time: given.time,
            pose,
            pose_age: given.pose.age(given.time),
            velocity: given.velocity,
            plan_origin: plan_origin.pose().planar().into(),
            plan_origin_age: plan_origin.age(given.time),
        })
    }

    /// Moves on to the next leg where that is due, and sets the tolerances of the leg's end.
    fn choose_leg(&mut self, input: &TautlineInput, checker: &TautlineStampedPose) -> Result<(), InputError> {
        let robot = Pose::from(input.plan_origin).inverse().compose(&input.pose.into());
        if let Some(legs) = &mut self.legs
            && legs.advance(&robot)
        {
            self.core.follow(legs.current())?;
        }
        let tolerance = self.legs.as_ref().and_then(Legs::tolerance).or_else(|| self.goal_tolerance(checker));
        tolerance.map_or(Ok(()), |(position, heading)| self.core.set_tolerance(position, heading))
    }

    fn goal_tolerance(&self, checker: &TautlineStampedPose) -> Option<(f64, f64)> {
        let ([x, y, _], [_, _, z, w]) = (checker.position, checker.orientation);
        let position = Some(if y > 0.0 { x.min(y) } else { x }).filter(|&position| position > 0.0)?;
        // An adaptive checker reports its coarse tolerance, but accepts that only of a robot that gets no nearer.
        let fine = self.adaptive.iter().find(|&&(coarse, _)| coarse == position && !self.settles_for_coarse);
        // The angle may be over pi. A checker that ignores the heading gives no rotation.
        let angle = (2.0 * z.atan2(w)).abs();
        Some((fine.map_or(position, |&(_, fine)| fine), if angle > 0.0 { angle } else { TAU }))
    }
}

pub(super) fn failed(failure: TautlineNav2Failure, reason: *const c_char) -> TautlineNav2Answer {
    TautlineNav2Answer { command: TautlineTwist::default(), failure, waits: false, reason }
}

/// The corners and the radius of the padded robot. Nav2's polygon for a round one lies inside its circle.
fn true_outline([bare, padded]: [Vec<[f64; 2]>; 2]) -> (Vec<[f64; 2]>, f64) {
    let is_on_circle = |(index, &corner): (usize, &[f64; 2])| {
        let (sin, cos) = (TAU * index as f64 / ROUND as f64).sin_cos();
        (Point::from(corner) - Point::new(cos, sin) * bare[0][0]).norm() < 1e-6
    };
    if bare.len() == ROUND && bare.iter().enumerate().all(is_on_circle) {
        return (Vec::new(), padded.iter().map(|[x, y]| x.hypot(*y)).fold(0.0, f64::max));
    }
    (padded, 0.0)
}
