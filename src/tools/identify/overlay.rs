//! The parameter file of `--out`, which goes on top of the user's.

use std::path::{Path, PathBuf};

use super::axis::{Axis, Estimate, Limit};
use super::findings::Findings;
use crate::error::InputError;
use crate::io::destination::Destination;
use crate::io::param_files::Sources;
use crate::params::{Home, Params, Robot};
use crate::tools::overlay_file::{OverlayFile, node_in};

const FILE: OverlayFile = OverlayFile {
    heading: "# Written by `tautline identify`. Give it after your own parameter file, so that it wins.\n",
    kind: "a file as `tautline identify` wrote it",
    if_empty: "The recordings showed nothing to set.",
};

/// The share of the tyres' limit that is written. They creep well before it, and the floor is not the same everywhere.
const TRACTION_SHARE: f64 = 0.85;
/// A user's limit that is within this share of the base's is right as it stands.
const CLOSE_ENOUGH: f64 = 0.03;
/// The least command obeyed stands for the dead band if it is within this factor of the greatest ignored.
const DEAD_BAND_SPREAD: f64 = 2.0;
/// The parameters of each axis.
const LIMITS: [[&str; 2]; 3] =
    [["acc_lim_x", "decel_lim_x"], ["acc_lim_y", "decel_lim_y"], ["acc_lim_theta", "decel_lim_theta"]];

type Values = Vec<(&'static str, f64)>;

pub(crate) struct Overlay {
    node: String,
    /// For each of the user's controllers, since all drive the same base.
    controllers: Vec<(String, Values)>,
    /// Limits that were found but are not written, because the user's are not known.
    pub withheld: Values,
}

impl Overlay {
    /// # Errors
    /// If the user's `files` cannot be loaded, alone or with the new one on top.
    pub fn new(findings: &Findings, files: &[PathBuf]) -> Result<Self, InputError> {
        let mut sources = Sources::default();
        files.iter().try_for_each(|file| sources.add_file(file))?;
        let setup = sources.load()?;
        let (ids, mut controllers, mut withheld) = (setup.ids(Home::Controller), Vec::new(), Vec::new());
        for id in &ids {
            let robot = setup.select(id, "", "")?.robot;
            let mut values = obedience(findings, &robot);
            match files {
                [] => withheld = limits(findings, None),
                _ => values.extend(limits(findings, Some(&robot))),
            }
            values.retain(|&(name, value)| Params::default().set(name, value).is_ok());
            controllers.push((id.to_string(), values));
        }
        let overlay = Self { node: node_in(files, ids[0]), controllers, withheld };
        if !files.is_empty() {
            sources.add_text("the new parameter file", &overlay.text())?;
            sources.load()?;
        }
        Ok(overlay)
    }

    /// Those of the default controller.
    pub fn values(&self) -> &[(&'static str, f64)] {
        &self.controllers[0].1
    }

    pub(super) fn text(&self) -> String {
        FILE.text(&self.node, &self.controllers)
    }

    /// Makes sure now that the file can be written later.
    pub fn destination(path: &Path) -> Result<Destination, InputError> {
        FILE.destination(path)
    }

    pub fn save(&self, destination: &Destination) -> Result<(), InputError> {
        destination.write([self.text().as_str()])
    }
}

/// The delay, the lag, the dead bands and the traction. The last two only where they are safer than the user's.
fn obedience(findings: &Findings, robot: &Robot) -> Values {
    let dead_band = |axis: Option<&Axis>| {
        let band = axis?.dead_band?;
        Some(if band.high <= DEAD_BAND_SPREAD * band.low { band.high } else { band.low })
    };
    let [forwards, sideways, turning] = findings.axes().map(dead_band);
    let linear = forwards.into_iter().chain(sideways).reduce(f64::max);
    let up = |value: f64| (1e3 * value).ceil() / 1e3;
    let found = [
        ("command_delay", findings.delay_s.map(|delay| (1e3 * delay).round() / 1e3)),
        ("response_time", findings.lag_s.map(|lag| (100.0 * lag).round() / 100.0)),
        ("deadband_xy", linear.map(up).filter(|&band| band > robot.deadband_xy)),
        ("deadband_theta", turning.map(up).filter(|&band| band > robot.deadband_theta)),
        ("max_traction", traction(findings).filter(|&limit| robot.max_traction == 0.0 || limit < robot.max_traction)),
    ];
    found.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

fn traction(findings: &Findings) -> Option<f64> {
    Some(rounded_down(TRACTION_SHARE * findings.traction.as_ref()?.limit?.low))
}

fn rounded_down(value: f64) -> f64 {
    (100.0 * value).floor() / 100.0
}

/// The limits of acceleration and braking that the base showed to be below the user's, each at the low end of its range.
fn limits(findings: &Findings, robot: Option<&Robot>) -> Values {
    let mut values = Vec::new();
    for (index, axis) in findings.axes().into_iter().enumerate() {
        let Some(axis) = axis else { continue };
        let [speeding, braking] =
            robot.map_or([f64::INFINITY; 2], |it| [it.acceleration()[index], it.deceleration()[index]]);
        // Where the tyres set the limit, the share that is taken of their traction is caution enough.
        let grip = traction(findings).filter(|_| index < 2).unwrap_or(0.0);
        let safe = |limit: Estimate| rounded_down(limit.low.max(grip.min(limit.value)));
        let shown = |way: Limit| way.limit.map(safe).filter(|&limit| limit > 0.0);
        let is_below = |way: Limit, own: f64| way.limit.is_some_and(|limit| limit.value < (1.0 - CLOSE_ENOUGH) * own);
        let acceleration = shown(axis.acceleration).filter(|_| is_below(axis.acceleration, speeding));
        // Braking that the user left out follows the acceleration down, unless it is stated.
        let deceleration = shown(axis.braking).filter(|_| is_below(axis.braking, braking) || acceleration.is_some());
        values.extend(acceleration.map(|limit| (LIMITS[index][0], limit)));
        values.extend(deceleration.map(|limit| (LIMITS[index][1], -limit.min(braking))));
    }
    values
}
