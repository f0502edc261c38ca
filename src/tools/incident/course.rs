//! The course's file.

use std::path::Path;

use super::floor::Floor;
use super::movers::{Mover, Movers};
use super::way::Way;
use crate::controller::State;
use crate::error::InputError;
use crate::geometry::{Point, Pose};
use crate::io::bag::Cycle;
use crate::io::destination::Destination;
use crate::params::Params;
use crate::tools::sim::{Course, Ends};

const HEADING: &str = "# Written by `tautline replay --course`. Delete this line, and no replay overwrites the file.\n";

/// A stretch of a bag that is being taken in.
pub(crate) struct Incident {
    destination: Destination,
    params: Params,
    start: Option<Start>,
    end: f64,
    movers: Movers,
    way: Way,
}

/// The first cycle in which the robot had somewhere to go.
struct Start {
    time: f64,
    pose: Pose,
    speed: f64,
    floor: Floor,
}

impl Incident {
    /// # Errors
    /// If `path` cannot be written, or holds something other than such a course.
    pub fn new(path: &Path, params: &Params) -> Result<Self, InputError> {
        let destination = Destination::new(path, "a course that a replay wrote", |start| start.starts_with(HEADING))?;
        Ok(Self {
            destination,
            params: params.clone(),
            start: None,
            end: 0.0,
            movers: Movers::default(),
            way: Way::default(),
        })
    }

    pub fn add(&mut self, cycle: &Cycle) {
        let Ok(scene) = &cycle.snapshot.scene else { return };
        let (time, pose) = (cycle.time, scene.input.pose);
        let plan =
            cycle.snapshot.plan.as_ref().filter(|_| !matches!(cycle.decision.state, State::Idle | State::Reached));
        if let Some(plan) = plan {
            let floor = || Floor::new(scene.costmap.resolution);
            self.start.get_or_insert_with(|| Start { time, pose, speed: cycle.velocity.speed(), floor: floor() });
            self.way.look(
                plan,
                scene.input.plan_origin,
                pose,
                self.params.robot.shape().outer_radius().max(scene.costmap.resolution),
            );
        }
        let Some(start) = &mut self.start else { return };
        start.floor.look(time, scene);
        self.movers.look(time - start.time, scene);
        self.end = time;
    }

    /// Writes the course, and gives what a person should know of it.
    ///
    /// # Errors
    /// If the robot had no plan in the stretch, or the course would be over a limit.
    pub fn save(&self, bag: &str) -> Result<Vec<String>, InputError> {
        let failed = |cause: &str| self.destination.failed(&format!("it is not written: {cause}"));
        let (Some(start), Some(&goal)) = (&self.start, self.way.poses.last()) else {
            return Err(failed(
                "between --from and --to the robot never has both a plan to follow and fresh inputs. Choose a stretch \
                 in which it drives, or give --topic plan:=none",
            ));
        };
        let (boxes, touched) = start.floor.boxes(&self.params.robot.shape(), start.pose);
        // The simulated robot starts from rest, and so is this much later everywhere.
        let robot = &self.params.robot;
        let lateness = (start.speed / (2.0 * robot.acc_lim_x)).min(self.end - start.time);
        let walkers: Vec<String> = self.movers.0.iter().filter_map(|mover| walker(mover, lateness)).collect();
        let standing = self.movers.0.iter().filter_map(|mover| mover.standing.as_ref()).map(|shape| {
            let (corners, thickness) = (list(shape.vertices().iter().map(point)), number(2.0 * shape.radius()));
            match shape.vertices() {
                [centre] => format!("{{point: {}, thickness: {thickness}}}", point(centre)),
                [_, _] => format!("{{wall: {corners}, thickness: {thickness}}}"),
                _ => format!("{{polygon: {corners}, thickness: {thickness}}}"),
            }
        });
        let shapes = boxes.iter().map(|edges| format!("{{box: {}}}", list(edges.map(|edge| rounded(edge, 1e9)))));
        let defaults = Params::default().settings();
        let changed = self.params.settings().into_iter().filter(|(name, value)| defaults.get(name) != Some(value));
        // The simulator has its own sensors and frames.
        let changed =
            changed.filter(|(name, _)| !is_of_the_inputs(name)).map(|(name, value)| format!("\n  {name:?}: {value}"));
        let changed: String = changed.collect();

        let text = [
            format!("{HEADING}# {}, from {:.2} to {:.2} s.", bag.escape_debug(), start.time, self.end),
            format!("start: {}\ngoal: {}", pose(&start.pose), pose(&goal)),
            format!(
                "# The replay's parameters. They count unless `sim` is given --params.\ndefault_params:{}",
                if changed.is_empty() { " {}" } else { &changed }
            ),
            format!("walkers:{}", block(walkers.iter().cloned())),
            format!("resample: false\nplan:{}", block(self.way.poses.iter().map(pose))),
            format!("resolution: {}\nshapes:{}\n", start.floor.resolution, block(standing.chain(shapes))),
        ];
        let text = text.join("\n");
        let checked = crate::io::text::decode(text.as_bytes()).map_err(InputError);
        let checked = checked.and_then(|text| Course::parse(&text, Path::new(""), Ends::default()));
        checked.map_err(|cause| failed(&format!("as a course: {cause}. Choose a shorter stretch")))?;
        self.destination.write([text])?;

        let mut notes = vec![format!(
            "{:.2} to {:.2} s, with {} boxes and {} walkers",
            start.time,
            self.end,
            boxes.len(),
            walkers.len()
        )];
        notes.extend((self.way.changes > 0).then(|| format!("its plan is joined from {}", self.way.changes + 1)));
        notes
            .extend((touched > 0).then(|| format!("{touched} cells that the robot touches at the start are left out")));
        Ok(notes)
    }
}

fn is_of_the_inputs(name: &str) -> bool {
    use crate::params::{Declaration, Home};
    let is_the_servers = Declaration::find(name).is_some_and(|it| it.home() == Home::Server);
    (is_the_servers && name != "controller_frequency" && name != "max_vel_unseen") || name.ends_with("_frame")
}

/// One that was there from the start is taken back along its way by `lateness`, and every other comes that much later.
fn walker(mover: &Mover, lateness: f64) -> Option<String> {
    let mut way: Vec<(f64, Point)> = mover.way.iter().map(|&(time, place)| (time + lateness, place)).collect();
    if let Some(&(time, place)) = way.first().filter(|(time, _)| *time <= lateness) {
        way.retain(|(time, _)| *time > 0.005);
        way.insert(0, (0.0, place - mover.first_velocity * time));
    }
    (way.len() > 1 && mover.standing.is_none()).then(|| {
        let (times, path) = (list(way.iter().map(|it| number(it.0))), list(way.iter().map(|it| point(&it.1))));
        format!("radius: {}\n    times: {times}\n    path: {path}", number(mover.radius()))
    })
}

fn rounded(value: f64, per_unit: f64) -> String {
    ((value * per_unit).round() / per_unit + 0.0).to_string()
}

fn number(value: f64) -> String {
    rounded(value, 1e3)
}

fn point(point: &Point) -> String {
    list([point.x, point.y].map(number))
}

fn pose(pose: &Pose) -> String {
    list([pose.x, pose.y, pose.yaw].map(number))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// A list with an item on each line.
fn block(items: impl Iterator<Item = String>) -> String {
    let lines: String = items.map(|item| format!("\n  - {item}")).collect();
    if lines.is_empty() { " []".into() } else { lines }
}
