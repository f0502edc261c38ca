//! All that the recordings show: the object of `--json`.

use serde::Serialize;

use super::axis::{Axis, Estimate, Lack};
use super::recording::{AXIS_NAMES, Recording};
use super::stretch::stretches;
use super::traction::Traction;
use crate::error::InputError;
use crate::params::Robot;

/// A gain that is surely farther than this from 1 is pointed out.
const NOTABLE_GAIN: f64 = 0.1;

#[derive(Debug, Serialize)]
pub(crate) struct Findings {
    pub(super) recordings: Vec<String>,
    /// Of the axis that is surely the slowest, since the controller has one delay and one lag for all.
    pub(super) delay_s: Option<f64>,
    pub(super) lag_s: Option<f64>,
    pub(super) speed: Option<Axis>,
    pub(super) sideways_speed: Option<Axis>,
    pub(super) turn_rate: Option<Axis>,
    pub(super) traction: Option<Traction>,
    /// What the recordings cannot tell, each with how to record it.
    pub(super) not_exercised: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl Findings {
    /// `progress` is called after each of the three axes.
    ///
    /// # Errors
    /// If the base follows its commands on no axis.
    pub fn new(recordings: &mut [Recording], robot: &Robot, progress: &dyn Fn()) -> Result<Self, InputError> {
        recordings.iter_mut().for_each(|recording| recording.prepare(robot));
        let recordings = &*recordings;
        let axis = |axis, is_left_out: &dyn Fn(usize, usize) -> bool| {
            let found = Axis::new(stretches(recordings, axis, is_left_out));
            progress();
            found
        };
        let speed = axis(0, &|_, _| false);
        let traction = speed.as_ref().ok().map(|speed| Traction::new(recordings, speed));
        // Sliding tyres do not steer, which says nothing of how soon the base answers while they grip.
        let slides = |place: usize, index: usize| traction.as_ref().is_some_and(|it| it.at_limit[place][index]);
        let axes = [speed, axis(1, &slides), axis(2, &slides)];
        let names: Vec<String> = recordings.iter().map(|recording| recording.name.clone()).collect();
        if axes.iter().all(Result::is_err) {
            return Err(InputError(format!("{}: {}", names.join(", "), why_nothing(&axes))));
        }
        let notes = recordings.iter().flat_map(|it| it.notes.iter().map(|note| format!("{}: {note}", it.name)));
        let timed = axes.iter().flatten().filter(|axis| axis.timing_known);
        let slowest = timed.max_by(|a, b| (a.delay_s.low + a.lag_s.low).total_cmp(&(b.delay_s.low + b.lag_s.low)));
        // With slow odometry a whole range of delays fits equally well, and its short end is not the safe one.
        let delay = |it: Estimate| it.value.max(it.low.midpoint(it.high));
        let (delay_s, lag_s) = slowest.map(|axis| (delay(axis.delay_s), axis.lag_s.value)).unzip();
        let not_exercised = not_exercised(&axes, traction.as_ref(), robot);
        let warnings = notes.chain(axes.iter().zip(AXIS_NAMES).filter_map(warning)).collect();
        let [speed, sideways_speed, turn_rate] = axes.map(Result::ok);
        Ok(Self {
            recordings: names,
            delay_s,
            lag_s,
            speed,
            sideways_speed,
            turn_rate,
            traction,
            not_exercised,
            warnings,
        })
    }

    pub(super) fn axes(&self) -> [Option<&Axis>; 3] {
        [&self.speed, &self.sideways_speed, &self.turn_rate].map(Option::as_ref)
    }
}

fn why_nothing(axes: &[Result<Axis, Lack>]) -> &'static str {
    if axes.iter().any(|axis| matches!(axis, Err(Lack::NotFollowed))) {
        "the odometry does not follow the commands, so nothing can be identified. If other topics drove the robot, \
         name them with --topic cmd_vel:=NAME and --topic odom:=NAME"
    } else {
        "the robot is hardly told to move, so nothing can be identified. Record it while it starts, turns and stops"
    }
}

fn warning((axis, name): (&Result<Axis, Lack>, &str)) -> Option<String> {
    match axis {
        Err(Lack::NotFollowed) => Some(format!("the measured {name} does not follow the commanded one")),
        Ok(Axis { gain, .. }) if gain.high < 1.0 - NOTABLE_GAIN || gain.low > 1.0 + NOTABLE_GAIN => Some(format!(
            "the {name} settles at {:.0}% of the command: the wheels slip, or the base's driver has a wrong wheel \
             radius or separation, or a lower top speed",
            100.0 * gain.value
        )),
        _ => None,
    }
}

fn not_exercised(axes: &[Result<Axis, Lack>; 3], traction: Option<&Traction>, robot: &Robot) -> Vec<String> {
    let mut all = Vec::new();
    let names_of = |lacks: Lacks| {
        let names = axes.iter().zip(AXIS_NAMES).filter(|(axis, _)| axis.as_ref().is_ok_and(lacks));
        names.map(|(_, name)| format!("the {name}")).collect::<Vec<_>>().join(" and ")
    };
    for (place, name) in AXIS_NAMES.into_iter().enumerate().filter(|&(place, _)| place != 1 || robot.max_vel_y > 0.0) {
        if matches!(axes[place], Err(Lack::NotCommanded)) {
            all.push(format!("the {name}: it was hardly commanded"));
        }
    }
    type Lacks = fn(&Axis) -> bool;
    let gaps: [(&str, &str, Lacks); 4] = [
        ("delay and lag", "record more starts and stops", |axis| !axis.timing_known),
        ("the limit of acceleration", "the commands never asked for more than the base gave", |axis| {
            axis.acceleration.limit.is_none()
        }),
        ("the limit of braking", "record a sudden stop from full speed", |axis| axis.braking.limit.is_none()),
        ("a dead band", "hold a few small commands for a second each", |axis| {
            axis.least_command_obeyed
                .is_none_or(|least| axis.dead_band.is_none() && least > 0.1 * axis.greatest_command)
        }),
    ];
    for (what, advice, lacks) in gaps {
        all.extend(
            Some(names_of(lacks)).filter(|it| !it.is_empty()).map(|names| format!("{what} of {names}: {advice}")),
        );
    }
    if traction.is_none_or(|traction| traction.limit.is_none()) {
        all.push("the limit of traction: no sliding shows, though odometry from the wheels alone would hide it".into());
    }
    all
}
