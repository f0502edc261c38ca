//! Drives by a laser and a depth camera, with no costmap: round a post that the laser sees, and round a low box that
//! only the camera does.
//!
//! Run it with `cargo run --example sensors`.

use std::f64::consts::TAU;

use tautline::{Controller, Input, InputError, LaserScan, Params, Perception, Plan, Pose, State, Twist};

const PERIOD: f64 = 0.05;
const CAMERA_HEIGHT: f64 = 0.6;
/// Each has x, y and a radius.
const POST: [f64; 3] = [2.0, 0.1, 0.15];
const BOX: [f64; 3] = [4.5, -0.1, 0.2];
const BOX_HEIGHT: f64 = 0.15;

/// How far a level ray from `robot` goes, at `angle` from its heading, until it meets `disc`.
fn range(robot: Pose, angle: f64, [x, y, radius]: [f64; 3]) -> Option<f64> {
    let (sin, cos) = (robot.yaw + angle).sin_cos();
    let (along, aside) = ((x - robot.x) * cos + (y - robot.y) * sin, (y - robot.y) * cos - (x - robot.x) * sin);
    (along > 0.0 && aside.abs() < radius).then(|| along - (radius * radius - aside * aside).sqrt())
}

/// The camera sees the side of the box, and the floor.
fn cloud(robot: Pose) -> Vec<[f32; 3]> {
    let point = |angle: f64, slope: f64| {
        let to_box =
            range(robot, angle, BOX).filter(|range| (0.0..BOX_HEIGHT).contains(&(CAMERA_HEIGHT - range * slope)));
        let range = to_box.unwrap_or(CAMERA_HEIGHT / slope);
        [range * angle.cos(), range * angle.sin(), -range * slope].map(|part| part as f32)
    };
    (-60..60)
        .flat_map(|column| (10..80).map(move |row| point(0.012 * f64::from(column), 0.012 * f64::from(row))))
        .collect()
}

fn main() -> Result<(), InputError> {
    let mut params = Params::default();
    params.set("robot_radius", 0.2)?;
    let (mut controller, mut perception) = (Controller::new(&params), Perception::new(&params));
    let laser = perception.add_sensor([0.0, 0.0, 0.3], [0.0; 3])?;
    let camera = perception.add_sensor([0.0, 0.0, CAMERA_HEIGHT], [0.0; 3])?;
    controller.set_plan(Plan::new(&[Pose::new(0.0, 0.0, 0.0), Pose::new(6.5, 0.0, 0.0)])?);

    let (mut pose, mut velocity, mut nearest) = (Pose::default(), Twist::ZERO, f64::INFINITY);
    for time in (0..1200).map(|tick| PERIOD * f64::from(tick)) {
        let step = TAU / 360.0;
        let ranges: Vec<f32> =
            (0..360).map(|beam| range(pose, step * f64::from(beam), POST).unwrap_or(f64::INFINITY) as f32).collect();
        let scan =
            LaserScan { angle_min: 0.0, angle_increment: step, range_min: 0.1, range_max: 12.0, ranges: &ranges };
        perception.take_scan(laser, time, [pose; 2], &scan)?;
        perception.take_cloud(camera, time, pose, &cloud(pose))?;

        let decision = match perception.show(&mut controller, time) {
            Ok(()) => controller.step(&Input::new(time, pose, velocity)),
            Err(error) => controller.brake(time, &error.to_string()),
        };
        if decision.state == State::Reached {
            println!("arrived after {time:.1} s, and came no nearer to anything than {nearest:.2} m");
            return Ok(());
        }

        // Your base goes here. This one does just as it is told.
        velocity = decision.command;
        pose.x += PERIOD * velocity.vx * pose.yaw.cos();
        pose.y += PERIOD * velocity.vx * pose.yaw.sin();
        pose.yaw += PERIOD * velocity.wz;
        nearest = [POST, BOX]
            .iter()
            .map(|[x, y, radius]| (x - pose.x).hypot(y - pose.y) - radius - 0.2)
            .fold(nearest, f64::min);
        assert!(nearest > 0.0, "it touched something");
    }
    panic!("it did not arrive");
}
