//! Counts the times that a safety scanner would have stopped the robot.

use super::base::Base;
use super::contact::Outline;
use super::scene::Scene;
use crate::geometry::Twist;
use crate::params::Params;
use crate::params::fields::{FieldAction, VelocityRange};

/// The stop fields of the parameters, judged against the true world.
#[derive(Clone, Debug)]
pub(super) struct FieldTrips {
    fields: Vec<StopField>,
    is_tripped: bool,
    /// How often the selected fields went from all clear to holding an obstacle or a walker.
    pub count: usize,
}

#[derive(Clone, Debug)]
struct StopField {
    cases: Vec<(VelocityRange, Outline)>,
    /// As in Nav2's monitor, it stays for as long as no range holds the command.
    selected: Option<usize>,
}

impl FieldTrips {
    pub fn new(params: &Params) -> Self {
        let stops = params.fields.0.iter().filter(|field| field.action == FieldAction::Stop);
        let fields = stops.map(|field| {
            let cases = field.cases.iter().filter_map(|case| {
                let shape = case.outline.as_ref()?;
                Some((case.velocities, Outline::new(shape.vertices().iter().copied(), shape.radius())))
            });
            StopField { cases: cases.collect(), selected: None }
        });
        Self { fields: fields.collect(), is_tripped: false, count: 0 }
    }

    /// Takes in a step of the base under `command`.
    pub fn note_step(&mut self, base: &Base, scene: &Scene, command: Twist) {
        let mut is_tripped = false;
        for StopField { cases, selected } in &mut self.fields {
            *selected = cases.iter().position(|(range, _)| range.contains(command)).or(*selected);
            is_tripped |= selected.is_some_and(|at| scene.is_in(&cases[at].1, base.pose, base.time()));
        }
        self.count += usize::from(is_tripped && !self.is_tripped);
        self.is_tripped = is_tripped;
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::geometry::Pose;
    use crate::io::param_files::Sources;
    use crate::tools::sim::{Course, Ends};

    #[test]
    fn a_trip_is_counted_each_time_that_the_selected_field_comes_to_hold_something() {
        let mut sources = Sources::default();
        let monitor = "collision_monitor: {ros__parameters: {polygons: [S], S: {type: velocity_polygon, action_type: stop, \
            velocity_polygons: [slow, fast], \
            slow: {linear_min: 0, linear_max: 0.5, theta_min: -1, theta_max: 1, points: [0.4, 0.3, 0.4, -0.3, 0, -0.3, 0, 0.3]}, \
            fast: {linear_min: 0.5, linear_max: 1, theta_min: -1, theta_max: 1, points: [1, 0.3, 1, -0.3, 0, -0.3, 0, 0.3]}}}}";
        sources.add_text("monitor.yaml", monitor).unwrap();
        let params = sources.load().unwrap().params().clone();
        let text = "{start: [0, 0, 0], goal: [0, 2, 0], shapes: [{box: [0.9, -1, 1.2, 1]}]}";
        let course = Course::parse(text, Path::new("wall.yaml"), Ends::default()).unwrap();
        let scene = Scene::new(&course, &params).unwrap();
        let count = |yaw: f64, speeds: &[f64]| {
            let (base, mut trips) =
                (Base::new(&params, &course.base, Pose::new(0.0, 0.0, yaw), 0), FieldTrips::new(&params));
            speeds.iter().for_each(|&vx| trips.note_step(&base, &scene, Twist::new(vx, 0.0, 0.0)));
            trips.count
        };
        assert_eq!(count(0.0, &[0.0, 0.5]), 0);
        assert_eq!(count(0.0, &[0.0, 0.6, 0.7, 0.2, 0.6]), 2);
        assert_eq!(count(0.0, &[0.6, 2.0, 0.6]), 1);
        assert_eq!(count(3.0, &[0.0, 0.6]), 0);
    }
}
