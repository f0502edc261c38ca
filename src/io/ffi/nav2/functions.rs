//! The exported functions of the Nav2 plugin. Their doc comments are the header's.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::file::{File, OF_THE_SMOOTHER};
use super::plugin::{TautlineNav2, failed};
use super::types::*;
use crate::io::ffi::boundary::{c_string, contain, given, last_error, slice, text};
use crate::io::ffi::functions::{points, values, with};
use crate::io::ffi::instance::Tautline;
use crate::io::ffi::types::{TautlineBytes, TautlineSetting};

/// Makes the plugin called `name` of Nav2's controller_server, or gives null. `settings` are all of the server's
/// parameters, and those of `local_costmap` and `collision_monitor` with that name and a dot before theirs. It picks
/// those that concern it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_nav2_new(
    name: *const c_char,
    settings: *const TautlineSetting,
    count: usize,
) -> Option<Box<TautlineNav2>> {
    // SAFETY: the caller vouches for the name and the settings.
    contain(|| unsafe { TautlineNav2::new(text(name, "name")?, &File(values(settings, count)?)) }.map(Box::new)).ok()
}

/// Frees a plugin and its controller. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_nav2_free(plugin: Option<Box<TautlineNav2>>) {
    contain(|| {
        drop(plugin);
        Ok(())
    })
    .ok();
}

/// The plugin's controller, for its parameters, warnings, costmap, speed limit and messages. It lasts until the next
/// call that is passed the plugin. Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_nav2_controller(plugin: Option<&mut TautlineNav2>) -> Option<&mut Tautline> {
    plugin.map(|plugin| &mut plugin.core)
}

/// A parameter to ask the velocity smoother for, counted from 0, or null after the last. Pass the answers to
/// `tautline_set_parameters`, with `velocity_smoother.` before their names.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_nav2_smoother_parameter(index: usize) -> *const c_char {
    OF_THE_SMOOTHER.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// As `tautline_topic`, for `tautline_nav2_take_message`. The list also has the moving obstacles and the via-points.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_nav2_topic(
    plugin: Option<&TautlineNav2>,
    index: usize,
    topic: Option<&mut MaybeUninit<TautlineNav2Topic>>,
) -> bool {
    plugin.and_then(|plugin| plugin.topic(index)).zip(topic).map(|(listed, topic)| topic.write(listed)).is_some()
}

/// As `tautline_take_message`, for the topics of `tautline_nav2_topic`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_nav2_take_message(
    plugin: Option<&mut TautlineNav2>,
    index: usize,
    message: TautlineBytes,
    time: f64,
) -> bool {
    // SAFETY: the caller vouches for the bytes.
    let read = || unsafe { slice(message.data, message.length, "bytes") };
    with(plugin, |plugin| plugin.take_message(index, read()?, time)).is_some()
}

/// Follows a serialised `nav_msgs/msg/Path`. If it is refused, the old one is dropped and the robot brakes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_nav2_set_plan(plugin: Option<&mut TautlineNav2>, path: TautlineBytes) -> bool {
    // SAFETY: the caller vouches for the bytes.
    with(plugin, |plugin| plugin.set_plan(unsafe { slice(path.data, path.length, "bytes") })).is_some()
}

/// Runs one cycle of the server, after `tautline_set_costmap`. A robot that is blocked or lacks an input brakes, waits
/// and goes on. It fails only after `blocked_patience` or `input_patience`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tautline_nav2_cycle(
    plugin: Option<&mut TautlineNav2>,
    input: Option<&TautlineNav2Input>,
) -> TautlineNav2Answer {
    let cycle = |plugin: &mut TautlineNav2| {
        let input = given(input, "input")?;
        let callback = given(input.lookup, "lookup")?;
        let lookup = |target: &str, source: &str, time| {
            let (mut found, [target, source]) = (TautlineStampedPose::default(), [target, source].map(c_string));
            // SAFETY: the caller vouches for the function and its context, and the rest outlives the call.
            unsafe { callback(input.context, target.as_ptr(), source.as_ptr(), time, &raw mut found) }.then_some(found)
        };
        // SAFETY: the caller vouches for the corners.
        let outlines = unsafe {
            [
                points(input.footprint, input.footprint_count)?,
                points(input.padded_footprint, input.padded_footprint_count)?,
            ]
        };
        plugin.cycle(input, outlines, &lookup)
    };
    with(plugin, cycle).unwrap_or_else(|| failed(TautlineNav2Failure::Other, last_error()))
}

/// Tells the plugin that a goal has ended, and that Nav2 has stopped the robot.
#[unsafe(no_mangle)]
pub extern "C" fn tautline_nav2_reset(plugin: Option<&mut TautlineNav2>) -> bool {
    let reset = |plugin: &mut TautlineNav2| {
        plugin.reset();
        Ok(())
    };
    with(plugin, reset).is_some()
}
