//! Giving way to moving obstacles: by slowing down, by stepping aside, or both.
//!
//! A few paces and sidesteps are tried along the route, against each obstacle where it will then be. The planners
//! refine the one that is chosen; by themselves they would not find on which side, or before whom, to pass.

use super::{Context, Dodge, End};
use crate::geometry::{Point, Polyline, Pose, left_of, wrap};
use crate::world::World;

const PACES: [f64; 4] = [1.0, 0.6, 0.3, 0.0];
/// In steps of a quarter of the widest.
const SIDESTEPS: [f64; 9] = [0.0, -1.0, 1.0, -2.0, 2.0, -3.0, 3.0, -4.0, 4.0];
/// The room that the robot likes to leave a moving obstacle, in metres.
const ROOM: f64 = 0.3;
const TIME_STEP: f64 = 0.1;

impl Dodge {
    /// The least costly way to drive the context's route, whose `dodge` is the one chosen a cycle ago. Unless that
    /// is [`Self::NONE`], `line` becomes the line to drive.
    pub fn choose(context: &Context, line: &mut Polyline) -> Self {
        if context.world.moving().is_empty() || Self::NONE.danger(context, &context.route.line) == 0.0 {
            return Self::NONE;
        }
        let (last, unit) = (context.route.dodge, (context.body.half_width + ROOM) / 2.0);
        let mut best = (f64::INFINITY, Self::NONE);
        for sidestep in SIDESTEPS.map(|steps| steps * unit) {
            shift(context, sidestep, line);
            let is_open = |&point: &Point| context.world.field.distance(point) >= context.body.passage() + 0.03;
            if sidestep != 0.0 && !line.points().iter().skip(2).all(is_open) {
                continue;
            }
            for dodge in PACES.map(|pace| Self { sidestep, pace }) {
                let change =
                    0.5 * f64::from(u8::from(sidestep * last.sidestep < 0.0)) + 0.2 * (dodge.pace - last.pace).abs();
                let cost = 0.7 * sidestep.abs() + (1.0 - dodge.pace) + change;
                if cost < best.0 {
                    let cost = cost + dodge.danger(context, line);
                    best = if cost < best.0 { (cost, dodge) } else { best };
                }
            }
        }
        shift(context, best.1.sidestep, line);
        best.1
    }

    /// How badly a robot that drives `line` at this pace crowds a moving obstacle.
    fn danger(self, context: &Context, line: &Polyline) -> f64 {
        let Context { world, body, limits, route, .. } = *context;
        let top = self.pace * limits.top_speed(route.reverse);
        let horizon = (4.0 + 2.0 * limits.braking_time(context.velocity)).min(12.0);
        let (mut station, mut speed, mut worst) = (0.0, context.velocity.speed(), 0.0_f64);
        let mut pose = context.pose;
        for elapsed in (1..=(horizon / TIME_STEP) as usize).map(|i| i as f64 * TIME_STEP) {
            // The robot is slow to get going while it still has to turn.
            let wanted = line.heading(station, station + 0.3).map_or(0.0, |to| wrap(route.yaw_for(to) - pose.yaw));
            let rate = limits.top_turn_rate().min(limits.acceleration[2] * elapsed);
            let yaw = pose.yaw + wanted.clamp(-rate * TIME_STEP, rate * TIME_STEP);
            speed = limits.ramp(0, speed, top, TIME_STEP);
            station += speed * TIME_STEP * if limits.is_omni() { 1.0 } else { wanted.cos().max(0.0) };
            if station > line.length() && route.end == End::Through {
                break;
            }
            pose = Pose::at(line.at(station), yaw);
            let clearance =
                World::clearance_from(world.moving(), &body.shape, &pose.frame(), context.obstacle_time(elapsed), ROOM);
            let crowding = ((ROOM - clearance) / ROOM).max(0.0);
            worst = worst.max(crowding * crowding * 12.0 / (1.0 + 0.25 * elapsed));
        }
        worst
    }
}

/// The route moved to the left by `sidestep`, but for its start, and its end if the robot stops there.
fn shift(context: &Context, sidestep: f64, shifted: &mut Polyline) {
    let Context { limits, route, velocity, .. } = *context;
    let radius = limits.turning_radius.max(velocity.speed() / limits.top_turn_rate());
    let ramp = (1.5 * (radius * sidestep.abs()).sqrt())
        .max(sidestep.abs())
        .max(velocity.speed() / limits.acceleration[2].sqrt());
    let left = left_of(route.line.end() - route.line.at(0.0)).try_normalize(1e-9).unwrap_or_default();
    shifted.assign(route.line.points().iter().zip(route.line.stations()).map(|(point, &station)| {
        let room = if route.end == End::Through { station } else { station.min(route.line.length() - station) };
        point + left * sidestep * (room / ramp.max(0.1)).min(1.0)
    }));
}
