//! What the picture of a run shows.

use std::path::Path;

use super::canvas::{Canvas, Colour, GOAL, START};
use super::file;
use super::legend::{self, speed_colour};
use super::terrain::{self, WALL};
use crate::error::InputError;
use crate::geometry::{Point, Pose, Twist};
use crate::params::Params;
use crate::planner::{Candidate, Verdict};
use crate::route::Plan;
use crate::tools::sim::base::STEP;
use crate::tools::sim::contact::{Outline, Rect};
use crate::tools::sim::course::Course;
use crate::tools::sim::scene::footprint;

const PLAN: Colour = [100, 116, 139, 255];
const BODY: Colour = [71, 85, 105, 130];
const VALID: [u8; 3] = [13, 148, 168];
const REJECTED: [u8; 3] = [225, 90, 90];
const WALKER: Colour = [190, 24, 93, 150];

/// The track keeps a point this often, m.
const TRACK_SPACING: f64 = 0.02;
/// Candidates are shown this often along the track, m, but for at most so many cycles.
const FAN_SPACING: f64 = 2.5;
const MOST_FANS: f64 = 12.0;
/// Obstacles this near the robot's way are in view, m.
const SURROUND: f64 = 3.5;

/// The map, the plan, the track coloured by speed, footprints along it, and some cycles' candidates.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    course: Course,
    plan: Plan,
    footprint: Outline,
    track: Vec<Mark>,
    last: Mark,
    fans: Vec<Vec<Candidate>>,
    fan_spacing: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    pose: Pose,
    speed: f64,
    time: f64,
    driven: f64,
}

impl Picture {
    pub fn new(course: &Course, params: &Params, plan: &Plan) -> Self {
        let length: f64 = plan.poses().windows(2).map(|leg| leg[0].distance(&leg[1])).sum();
        let start = Mark { pose: course.start, ..Mark::default() };
        Self {
            course: course.clone(),
            plan: plan.clone(),
            footprint: footprint(params),
            track: vec![start],
            last: start,
            fans: Vec::new(),
            fan_spacing: FAN_SPACING.max(length / MOST_FANS),
        }
    }

    /// Takes in a physics step.
    pub fn add_step(&mut self, pose: Pose, velocity: Twist) {
        let (time, driven) = (self.last.time + STEP, self.last.driven + self.last.pose.distance(&pose));
        self.last = Mark { pose, speed: velocity.speed(), time, driven };
        if self.track.last().is_none_or(|kept| driven - kept.driven >= TRACK_SPACING) {
            self.track.push(self.last);
        }
    }

    /// Takes in a cycle's candidates, if the robot has come far enough since the last that it shows.
    pub fn add_candidates(&mut self, candidates: impl FnOnce() -> Vec<Candidate>) {
        if self.last.driven >= (self.fans.len() as f64 + 0.3) * self.fan_spacing {
            self.fans.push(candidates());
        }
    }

    /// Writes the PNG file.
    pub fn save(&self, path: &Path) -> Result<(), InputError> {
        file::save(self.view(), path, |canvas| self.draw(canvas))
    }

    fn draw(&self, canvas: &mut Canvas) {
        terrain::draw(canvas, &self.course);
        canvas.dashes(self.plan.poses().iter().map(Pose::position), 1.8, PLAN);
        self.fans.iter().for_each(|fan| draw_fan(canvas, fan));
        self.draw_bodies(canvas);
        let top_speed = self.track.iter().map(|mark| mark.speed).fold(0.01, f64::max);
        for (from, to) in self.track.iter().zip(self.track.iter().skip(1).chain([&self.last])) {
            canvas.line([from.pose.position(), to.pose.position()], 5.0, speed_colour(to.speed / top_speed));
        }
        legend::draw(canvas, Some(top_speed));
    }

    /// The robot's way and the obstacles near it.
    fn view(&self) -> Rect {
        let poses = self.plan.poses().iter().chain(self.track.iter().map(|mark| &mark.pose));
        let way = Rect::around(poses.map(Pose::position)).grown(self.size() / 2.0 + 0.3);
        let walls = terrain::walls(&self.course.map).filter(|&wall| way.distance(wall) < SURROUND);
        Rect::around(walls.chain(way.corners())).grown(0.3)
    }

    /// The length of the robot.
    fn size(&self) -> f64 {
        self.footprint.bounds().size().max()
    }

    fn draw_bodies(&self, canvas: &mut Canvas) {
        let spacing = (1.5 * self.size()).max(40.0 / canvas.scale);
        for leg in
            self.track.windows(2).filter(|leg| (leg[0].driven / spacing).floor() < (leg[1].driven / spacing).floor())
        {
            self.draw_robot(canvas, leg[1].pose, BODY, 14);
        }
        for walker in &self.course.walkers {
            canvas.dashes(walker.path.points().iter().copied(), 1.2, WALKER);
            // It is shown where it came nearest, joined to where the robot was then, and fading where it was before.
            let gap = |mark: &&Mark| (walker.position(mark.time) - mark.pose.position()).norm();
            let nearest = self.track.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(&self.last);
            canvas.line([walker.position(nearest.time), nearest.pose.position()], 1.4, WALKER);
            self.draw_robot(canvas, nearest.pose, WALKER, 0);
            for (before, opacity) in [(1.2, 12), (0.6, 40), (0.0, 150)] {
                canvas.outline(&Outline::new([walker.position(nearest.time - before)], walker.radius), WALKER, opacity);
            }
        }
        self.draw_robot(canvas, self.course.start, START, 50);
        self.draw_robot(canvas, self.course.goal, GOAL, 50);
        self.draw_robot(canvas, self.last.pose, WALL, 30);
    }

    fn draw_robot(&self, canvas: &mut Canvas, pose: Pose, colour: Colour, opacity: u8) {
        let frame = pose.frame();
        canvas.outline(&self.footprint.moved(|point| frame.to_world(point)), colour, opacity);
        canvas.line([frame.origin, frame.to_world(Point::new(self.footprint.bounds().high.x, 0.0))], 1.4, colour);
    }
}

fn draw_fan(canvas: &mut Canvas, fan: &[Candidate]) {
    let (width, opacity) = if fan.len() > 20 { (1.0, 28) } else { (2.0, 150) };
    for candidate in fan {
        let [red, green, blue] = if candidate.verdict == Verdict::Rejected { REJECTED } else { VALID };
        canvas.line(candidate.poses.iter().map(Pose::position), width, [red, green, blue, opacity]);
    }
}
