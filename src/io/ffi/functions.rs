//! The exported functions. Their doc comments are the header's.
//!
//! Each `unsafe` function asks what the header's preamble asks of every caller: a pointer is null or valid for its count.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::boundary::{Failure, contain, given, last_error, slice, text};
use super::instance::Tautline;
use super::settings::Settings;
use super::types::*;
use crate::error::InputError;
use crate::geometry::Pose;
use crate::io::inputs::msg;
use crate::params::Value;
use crate::world::{Costmap, Obstacle};

/// Runs `call` on the controller, and gives `None` if that fails in any way.
pub(super) fn with<C: AsMut<Tautline>, T>(
    tautline: Option<&mut C>,
    call: impl FnOnce(&mut C) -> Result<T, InputError>,
) -> Option<T> {
    let tautline = contain(|| given(tautline, "controller")).ok()?;
    let result = contain(|| call(tautline));
    if matches!(result, Err(Failure::Panicked)) {
        contain(|| {
            tautline.as_mut().recover();
            Ok(())
        })
        .ok();
    }
    result.ok()
}

fn or_stop(decision: Option<TautlineDecision>) -> TautlineDecision {
    let command = TautlineTwist::default();
    decision.unwrap_or_else(|| TautlineDecision { command, outcome: TautlineOutcome::Error, reason: last_error() })
}

/// # Safety
/// As for [`slice`], and each name and value is null or a C string.
pub(super) unsafe fn values(
    settings: *const TautlineSetting,
    count: usize,
) -> Result<Vec<(String, Value)>, InputError> {
    // SAFETY: the caller vouches for the array and its strings, and all is copied before we return.
    unsafe {
        let read =
            |one: &TautlineSetting| Ok((text(one.name, "name")?.into(), Value::parse(text(one.value, "value")?)));
        slice(settings, count, "settings")?.iter().map(read).collect()
    }
}

/// # Safety
/// As for [`slice`].
pub(super) unsafe fn points(first: *const TautlinePoint, count: usize) -> Result<Vec<[f64; 2]>, InputError> {
    // SAFETY: the caller vouches for the array, and it is copied before we return.
    Ok(unsafe { slice(first, count, "points") }?.iter().map(|&point| point.into()).collect())
}

/// `points`, which are given in a frame at `origin`, in the frame that `origin` is given in.
fn placed(points: Vec<[f64; 2]>, origin: TautlinePose) -> Vec<[f64; 2]> {
    let frame = Pose::from(origin).frame();
    points.into_iter().map(|point| frame.to_world(point.into()).into()).collect()
}

/// Why this thread's last failed call failed. The text lasts until its next failure. Never null.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_error() -> *const c_char {
    last_error()
}

/// Makes a controller from the values of a parameter file, or gives null. It is the first entry of
/// `controller_plugins`, or `FollowPath`. Other planners' names are translated, and unknown names give warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_new(settings: *const TautlineSetting, count: usize) -> Option<Box<Tautline>> {
    // SAFETY: the caller vouches for the settings.
    contain(|| Tautline::new(Settings::new(unsafe { values(settings, count) }?)?).map(Box::new)).ok()
}

/// Frees a controller. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_free(tautline: Option<Box<Tautline>>) {
    contain(|| {
        drop(tautline);
        Ok(())
    })
    .ok();
}

/// A warning about the parameters as they are, counted from 0, or null after the last. A cycle may add one about a
/// sensor.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_warning(tautline: Option<&Tautline>, index: usize) -> *const c_char {
    tautline.and_then(|tautline| tautline.warnings.get(index)).map_or(std::ptr::null(), |warning| warning.as_ptr())
}

/// Describes a parameter for users to tune, counted from 0, or gives false after the last. The order may change.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_parameter(
    tautline: Option<&Tautline>,
    index: usize,
    parameter: Option<&mut MaybeUninit<TautlineParameter>>,
) -> bool {
    let listed = tautline.and_then(|tautline| tautline.listed.get(index));
    listed.zip(parameter).map(|(listed, parameter)| parameter.write(listed.view())).is_some()
}

/// Whether `tautline_set_parameters` would take these values. It changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_check_parameters(
    tautline: Option<&Tautline>,
    settings: *const TautlineSetting,
    count: usize,
) -> bool {
    // SAFETY: the caller vouches for the settings.
    contain(|| given(tautline, "controller")?.settings.clone().set(unsafe { values(settings, count) }?)).is_ok()
}

/// Changes parameters, all or none, also while driving. A velocity smoother's limits, such as
/// `velocity_smoother.max_decel`, can be given here and to `tautline_new`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_parameters(
    tautline: Option<&mut Tautline>,
    settings: *const TautlineSetting,
    count: usize,
) -> bool {
    // SAFETY: the caller vouches for the settings.
    let read = || unsafe { values(settings, count) };
    with(tautline, |tautline| tautline.set_parameters(read()?)).is_some()
}

/// Sets the robot's outline in place of what the parameters say: a polygon grown by `radius`, or with no corners a
/// circle. It costs next to nothing if the outline is the same as before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_footprint(
    tautline: Option<&mut Tautline>,
    corners: *const TautlinePoint,
    count: usize,
    radius: f64,
) -> bool {
    // SAFETY: the caller vouches for the corners.
    let read = || unsafe { points(corners, count) };
    with(tautline, |tautline| tautline.set_footprint(read()?, radius)).is_some()
}

/// Sets how near the goal the caller wants the robot, in place of what the parameters say. It costs next to nothing
/// if the tolerances are the same as before.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_set_goal_tolerance(tautline: Option<&mut Tautline>, position: f64, heading: f64) -> bool {
    with(tautline, |tautline| tautline.set_tolerance(position, heading)).is_some()
}

/// Follows a plan, whose last pose is the goal. A pose whose yaw is NaN faces the way that the plan comes to it.
/// If the plan is refused, as an empty one is, the old one is dropped and the robot brakes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_plan(
    tautline: Option<&mut Tautline>,
    poses: *const TautlinePose,
    count: usize,
) -> bool {
    // SAFETY: the caller vouches for the poses.
    with(tautline, |tautline| tautline.set_plan(unsafe { slice(poses, count, "poses") })).is_some()
}

/// Copies the costmap if it differs from the last; the work on it is left to the next cycle, so a lock need not be
/// held for long. If it is refused, the robot brakes until one is taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_costmap(
    tautline: Option<&mut Tautline>,
    costmap: Option<&TautlineCostmap>,
) -> bool {
    let take = |tautline: &mut Tautline| {
        let &TautlineCostmap { origin, resolution, width, height, costs } = given(costmap, "costmap")?;
        Costmap::check_size(resolution, width, height)?;
        // SAFETY: the caller vouches for the costs, and their count has not overflowed.
        tautline.grid.take(origin.into(), resolution, width, unsafe { slice(costs, width * height, "costs") }?)
    };
    let set = |tautline: &mut Tautline| {
        let result = take(tautline);
        tautline.costmap_refused = result.clone().err();
        result
    };
    with(tautline, set).is_some()
}

/// Replaces the moving obstacles by those seen at `time`, in a frame that lies at `origin` in the costmap's.
/// Unless there are none, the robot brakes once they are older than `obstacles_timeout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_obstacles(
    tautline: Option<&mut Tautline>,
    obstacles: *const TautlineObstacle,
    count: usize,
    origin: TautlinePose,
    time: f64,
) -> bool {
    let place = |obstacle: &TautlineObstacle| {
        // SAFETY: the caller vouches for each obstacle's vertices.
        let vertices = placed(unsafe { points(obstacle.vertices, obstacle.vertex_count) }?, origin);
        let velocity = Pose::from(origin).frame().rotate(<[f64; 2]>::from(obstacle.velocity).into());
        Obstacle::new(&vertices, obstacle.radius, velocity.into(), time)
    };
    let set = |tautline: &mut Tautline| {
        // SAFETY: the caller vouches for the obstacles.
        let obstacles = unsafe { slice(obstacles, count, "obstacles") }?;
        tautline.set_obstacles(&obstacles.iter().map(place).collect::<Result<Vec<_>, _>>()?, time)
    };
    with(tautline, set).is_some()
}

/// Replaces the via-points by these, in a frame that lies at `origin` in the plan's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_set_via_points(
    tautline: Option<&mut Tautline>,
    via_points: *const TautlinePoint,
    count: usize,
    origin: TautlinePose,
) -> bool {
    // SAFETY: the caller vouches for the points.
    let read = || unsafe { points(via_points, count) };
    with(tautline, |tautline| tautline.controller.set_via_points(&placed(read()?, origin))).is_some()
}

/// Describes a topic whose messages `tautline_take_message` takes, counted from 0, or gives false after the last.
/// The list is fixed by `tautline_new`, and its texts last as long as the controller.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_topic(
    tautline: Option<&Tautline>,
    index: usize,
    topic: Option<&mut MaybeUninit<TautlineTopic>>,
) -> bool {
    let listed = tautline.and_then(|tautline| tautline.sensing.topic(index));
    listed.zip(topic).map(|(listed, topic)| topic.write(listed)).is_some()
}

/// Takes a serialised ROS 2 message of the topic at `index`, which arrives at `time` on the clock of its stamps and of
/// `tautline_step`. None is needed. With scans or clouds and TF, people are tracked by those and not by the costmap.
/// Once odometry has come, its velocity counts in place of the input's, and the robot brakes when it is stale.
/// Once a sensor has been heard, the robot brakes when it has sent nothing usable for `scan_timeout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_take_message(
    tautline: Option<&mut Tautline>,
    index: usize,
    message: TautlineBytes,
    time: f64,
) -> bool {
    // SAFETY: the caller vouches for the bytes.
    let read = || unsafe { slice(message.data, message.length, "bytes") };
    with(tautline, |tautline| tautline.sensing.take_message(index, read()?, time)).is_some()
}

/// Caps the speed, in m/s or as a `percentage` of the robot's limits. 0 lifts the cap.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_set_speed_limit(tautline: Option<&mut Tautline>, limit: f64, percentage: bool) -> bool {
    let set = |tautline: &mut Tautline| {
        let limit = msg::SpeedLimit { percentage, speed_limit: limit, ..Default::default() }.limit()?;
        tautline.controller.set_speed_limit(limit);
        Ok(())
    };
    with(tautline, set).is_some()
}

/// Runs one control cycle. Call it at `controller_frequency` and send every command. The caller judges arrival and
/// progress: the controller holds still at the goal, and keeps trying where it is blocked.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_step(tautline: Option<&mut Tautline>, input: Option<&TautlineInput>) -> TautlineDecision {
    or_stop(with(tautline, |tautline| Ok(tautline.step(given(input, "input")?))))
}

/// Takes the place of `tautline_step` while the caller lacks a pose or a transform: brakes along the last trajectory
/// that was safe, with `why` as the reason, and then gives `TAUTLINE_OUTCOME_LOST`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_brake(
    tautline: Option<&mut Tautline>,
    time: f64,
    why: *const c_char,
) -> TautlineDecision {
    // SAFETY: the caller vouches for the string.
    let read = || unsafe { text(why, "reason") };
    or_stop(with(tautline, |tautline| Ok(tautline.brake(time, read()?, TautlineOutcome::Lost))))
}

/// Forgets past commands and trajectories, for when the caller has stopped the robot itself. The plan is kept.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_reset(tautline: Option<&mut Tautline>) -> bool {
    let reset = |tautline: &mut Tautline| {
        tautline.controller.reset();
        Ok(())
    };
    with(tautline, reset).is_some()
}

/// A serialised ROS 2 message about the last cycle, or null data. `kind` is a `TAUTLINE_MESSAGE_` constant, and
/// `frame` is the name of the costmap's frame. Asking changes no command.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_message(
    tautline: Option<&mut Tautline>,
    kind: u32,
    frame: *const c_char,
) -> TautlineBytes {
    let make = |tautline: &mut Tautline| {
        // SAFETY: the caller vouches for the string.
        let bytes = tautline.message(kind, unsafe { text(frame, "frame") }?)?;
        Ok(TautlineBytes { data: bytes.as_ptr(), length: bytes.len() })
    };
    with(tautline, make).unwrap_or(TautlineBytes { data: std::ptr::null(), length: 0 })
}
