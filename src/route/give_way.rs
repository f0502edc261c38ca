//! Giving way to moving obstacles: by slowing down, by stepping aside, or both.
//!
//! A few paces and sidesteps are rolled out along the route, against each obstacle where it will then be. The planners
//! refine the one that is chosen; by themselves they would not find on which side, or before whom, to pass.

use super::dodge::{MOST_WAYS, Way};
use super::risk::{Crowd, Risk};
use super::sides::Sides;
use super::{Context, Dodge, End};
use crate::geometry::{Frame, Point, Polyline, left_of};

/// The shares of the top speed that are tried. So are those beside the last one, by this much, which lets the robot
/// settle at the speed of somebody whom it follows.
const PACES: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.0];
const PACE_STEP: f64 = 0.03;
/// In units of the robot's half width and this much, m.
const SIDESTEPS: [f64; 13] = [0.0, -0.3, 0.3, -0.6, 0.6, -1.0, 1.0, -1.5, 1.5, -2.2, 2.2, -3.0, 3.0];
const SIDESTEP_ROOM: f64 = 0.3;
const MOST_TRIED: usize = SIDESTEPS.len() * PACES.len() + 3;
/// What it costs to step a metre aside, to stop, to pass somebody on the other side after all, to change the sidestep
/// by a metre and the pace fully, and to graze somebody.
const SIDESTEP_COST: f64 = 0.5;
const STOP_COST: f64 = 1.5;
const SIDE_CHANGE_COST: f64 = 0.3;
const SIDESTEP_CHANGE_COST: f64 = 0.1;
const PACE_CHANGE_COST: f64 = 0.3;
const RISK_COST: f64 = 8.0;
/// Another class of way is kept for the planner if it costs no more than this above the best, and ends within this
/// distance of it, m.
const RUNNER_UP: f64 = 1.0;
const SAME_END: f64 = 0.7;
/// A way is rolled out in steps of this, s.
const TIME_STEP: f64 = 0.125;
/// A rollout steers for the point this far along its line, m, or as far as it drives in this time, s.
const PURSUIT: f64 = 0.5;
const PURSUIT_TIME: f64 = 0.8;
/// A sidestep needs this much more room than the robot's passage, m.
const WALL_ROOM: f64 = 0.03;
/// A sidestep takes this many times the length of the tightest turn into it, and at least this length, m.
const RAMP_SHARE: f64 = 1.5;
const SHORTEST_RAMP: f64 = 0.1;

impl Dodge {
    /// The least costly way to drive the context's route, whose `dodge` is the one chosen a cycle ago. Unless that
    /// is [`Self::NONE`], `line` becomes the line to drive.
    pub fn choose(context: &Context, line: &mut Polyline) -> Self {
        let Some(crowd) = Crowd::new(context) else { return Self::NONE };
        if roll_out(context, &crowd, &context.route.line, 1.0, 0.0).total == 0.0 {
            return Self::NONE;
        }
        let (last, unit) = (&context.route.dodge, context.body.half_width + SIDESTEP_ROOM);
        shift(context, last.sidestep, line);
        let kept = last.ways[0].map_or(Sides::ANY, |_| roll_out(context, &crowd, line, last.pace, f64::MAX).sides);
        let beside = [last.pace, last.pace + PACE_STEP, last.pace - PACE_STEP];
        let (mut tried, mut count, mut bound) = ([None; MOST_TRIED], 0, f64::INFINITY);
        for sidestep in SIDESTEPS.map(|units| units * unit) {
            let aside = SIDESTEP_COST * sidestep.abs() + SIDESTEP_CHANGE_COST * (sidestep - last.sidestep).abs();
            if aside >= bound {
                continue;
            }
            shift(context, sidestep, line);
            let is_open = |&point: &Point| context.world.field.distance(point) >= context.body.passage() + WALL_ROOM;
            if sidestep != 0.0 && !line.points().iter().skip(2).all(is_open) {
                continue;
            }
            let beside = beside.into_iter().filter(|&pace| sidestep == last.sidestep && pace > PACE_STEP && pace < 1.0);
            for pace in PACES.into_iter().chain(beside) {
                let cost = aside + STOP_COST * (1.0 - pace) + PACE_CHANGE_COST * (pace - last.pace).powi(2);
                let enough = (bound - cost) / RISK_COST;
                if enough > 0.0
                    && let Risk { total: risk, sides, .. } = roll_out(context, &crowd, line, pace, enough)
                    && risk <= enough
                {
                    let cost = cost + RISK_COST * risk + if sides.differs_from(kept) { SIDE_CHANGE_COST } else { 0.0 };
                    tried[count] = Some(Way { sidestep, pace, risk, cost, sides });
                    (count, bound) = (count + 1, bound.min(cost + RUNNER_UP));
                }
            }
        }
        let ways = one_of_each_class(&tried[..count]);
        let Some(Way { sidestep, pace, .. }) = ways[0] else { return Self::NONE };
        shift(context, sidestep, line);
        Self { sidestep, pace, ways, full: Some(*context.limits) }
    }
}

/// The cheapest of the ways that were `tried`, and then the cheapest of other classes that a planner can weigh it with.
fn one_of_each_class(tried: &[Option<Way>]) -> [Option<Way>; MOST_WAYS] {
    let mut ways = [None::<Way>; MOST_WAYS];
    for next in 0..MOST_WAYS {
        let is_rival = |way: &&Way, best: Way| {
            way.cost < best.cost + RUNNER_UP
                && (way.sidestep - best.sidestep).abs() < SAME_END
                && way.pace.min(best.pace) > 0.0
                && ways.iter().flatten().all(|other| other.sides.differs_from(way.sides))
        };
        let rivals = tried.iter().flatten().filter(|way| ways[0].is_none_or(|best| is_rival(way, best)));
        ways[next] = rivals.min_by(|a, b| a.cost.total_cmp(&b.cost)).copied();
    }
    ways
}

/// The risk of driving `line` at `pace`. It gives up once that is over `enough`.
fn roll_out(context: &Context, crowd: &Crowd, line: &Polyline, pace: f64, enough: f64) -> Risk {
    let Context { limits, route, pose, velocity, .. } = *context;
    let (top, gear, length) = (pace * limits.top_speed(route.reverse), route.gear(), line.length());
    let onward = if route.end == End::Through { (line.end() - line.at(0.0)).try_normalize(1e-9) } else { None };
    let at = |station: f64| line.at(station) + onward.unwrap_or_default() * (station - length).max(0.0);
    let (mut frame, mut speed, mut turning) = (pose.frame(), gear * velocity.vx, velocity.wz);
    let (mut risk, mut station) = (Risk::default(), 0.0);
    let mut drift = frame.rotate(Point::new(velocity.vx, velocity.vy));
    for elapsed in (1..=(crowd.horizon / TIME_STEP) as usize).map(|step| step as f64 * TIME_STEP) {
        let ahead = station + PURSUIT.max(PURSUIT_TIME * speed).max(limits.kinematics.turning_radius());
        let (abreast, target) = (at(station), at(ahead));
        let distance = (target - frame.origin).norm();
        let to = (target - frame.origin) / distance.max(1e-9);
        let top = if onward.is_none() && ahead >= length { top.min(limits.closing(0, distance)) } else { top };
        if limits.kinematics.is_holonomic() {
            drift = drift.zip_map(&(to * top), |now, wanted| limits.ramp(1, now, wanted, TIME_STEP));
        } else {
            let (along, across) = (gear * frame.ahead.dot(&to), gear * frame.ahead.perp(&to));
            let most = limits.kinematics.most_turn_rate(speed);
            let wanted = limits.closing(2, if along > 0.0 { across } else { across.signum() });
            let most = if pace > 0.0 { most.min(limits.top_turn_rate()) } else { 0.0 };
            let last = (speed, turning);
            turning = limits.ramp(2, turning, wanted.clamp(-most, most), TIME_STEP);
            speed = limits.ramp(
                0,
                speed,
                if limits.kinematics.is_steered() { top } else { top * along.max(0.0) },
                TIME_STEP,
            );
            let ahead = (frame.ahead + left_of(frame.ahead) * ((last.1 + turning) / 2.0 * TIME_STEP)).normalize();
            drift = (frame.ahead + ahead) * (gear * (last.0 + speed) / 4.0);
            frame.ahead = ahead;
        }
        frame = Frame { origin: frame.origin + drift * TIME_STEP, ..frame };
        station += ((frame.origin - abreast).dot(&(target - abreast)) / (ahead - station)).max(0.0);
        crowd.meet(&mut risk, &frame, elapsed);
        if risk.total > enough {
            break;
        }
    }
    risk
}

/// The route moved to the left by `sidestep`, but for its start, and its end if the robot stops there.
pub(crate) fn shift(context: &Context, sidestep: f64, shifted: &mut Polyline) {
    let Context { limits, route, velocity, .. } = *context;
    let radius = limits.kinematics.turning_radius().max(velocity.speed() / limits.top_turn_rate());
    let ramp = (RAMP_SHARE * (radius * sidestep.abs()).sqrt())
        .max(sidestep.abs())
        .max(velocity.speed() / limits.acceleration[2].sqrt());
    let left = left_of(route.line.end() - route.line.at(0.0)).try_normalize(1e-9).unwrap_or_default();
    shifted.assign(route.line.points().iter().zip(route.line.stations()).map(|(point, &station)| {
        let room = if route.end == End::Through { station } else { station.min(route.line.length() - station) };
        point + left * sidestep * (room / ramp.max(SHORTEST_RAMP)).min(1.0)
    }));
}
