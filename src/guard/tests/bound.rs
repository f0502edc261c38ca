//! The two halves of the guard's bound: the tube holds every base, and its clearance is never overstated.

use super::stopping::believed;
use crate::geometry::{Point, Pose, Shape, Spread, Twist, left_of, wrap};
use crate::guard::braking::Braking;
use crate::guard::tube::{Section, Tube};
use crate::params::Robot;
use crate::robot::{BaseModel, Envelope, Input, Limits, Response};
use crate::world::World;

/// A random interval of bases, and one base inside it.
fn bases(robot: &Robot, random: &mut fastrand::Rng) -> [Response; 3] {
    let mut bases = [Response::stated(robot); 3];
    let mut vary = |low: f64, high: f64, set: &dyn Fn(&mut Response, f64)| {
        let (a, b) = (random.f64(), random.f64());
        let shares = [a.max(b), a.min(b), [a, b, (a + b) / 2.0][random.usize(..3)]];
        bases.iter_mut().zip(shares).for_each(|(base, share)| set(base, low + share * (high - low)));
    };
    vary(0.0, 0.4, &|base, delay| base.delay = delay);
    for i in 0..3 {
        vary(0.0, 0.5, &|base, lag| base.lag[i] = lag);
        vary(1.5, 0.5, &|base, share| base.acceleration[i] *= share);
        vary(1.5, 0.5, &|base, share| base.deceleration[i] *= share);
        vary(0.9, 1.1, &|base, gain| base.gain[i] = gain);
        vary([0.05, 0.05, 0.15][i], 0.0, &|base, band| base.deadband[i] = band);
    }
    bases
}

/// The physics here is written out in steps of a millisecond, with no use of the base model.
#[test]
fn the_tube_holds_every_base_of_the_interval_at_every_moment() {
    let (mut random, mut scratch) = (fastrand::Rng::with_seed(1), (Envelope::new(), Tube::new()));
    for case in 0..400 {
        let mut robot = Robot { max_vel_x_backwards: 0.5, max_vel_y: [0.6, 0.0, 0.0, 0.0][case % 4], ..believed() };
        (robot.min_turning_radius, robot.max_steering_rate) = [(0., 0.), (0., 0.), (1., 0.), (1., 0.8)][case % 4];
        let limits = Limits::new(&robot);
        let draw = || limits.clamp(Twist::from_axes(|i| [1.5, 1.2, 2.0][i] * (fastrand::f64() - [0.3, 0.5, 0.5][i])));
        fastrand::seed(case as u64);
        let (start, target, [slow, quick, real]) = (draw(), draw(), bases(&robot, &mut random));
        let mut base = BaseModel::new(&robot);
        base.record(-3.0, start);
        for time in [-3.0, 0.0] {
            base.believe(&Input::new(time, Pose::default(), start), &robot);
        }
        (base.estimate.slow, base.estimate.quick) = (slow, quick);
        let (mut shaper, count) = (base.shaper(), random.usize(1..20));
        let mut commands: Vec<_> = (0..count).map(|_| shaper.next(target)).collect();
        Braking::OnArc.commands(&base, shaper, &mut commands);
        assert!(base.envelope(commands.iter().copied(), &mut scratch.0));
        scratch.1.fill(&base, &scratch.0);
        let sections: Vec<_> = scratch.1.sections(0.1).collect();

        let (mut pose, mut velocity, late) = (Pose::default(), start, 0.05 * random.f64());
        let mut angle = start.curvature().unwrap_or(0.0).atan();
        for step in 0..8000 {
            let sent = f64::from(step) * 1e-3 - real.delay;
            let index = ((sent - late) / 0.05).max(0.0) as usize;
            let command = if sent < 0.0 { start } else { commands.get(index).copied().unwrap_or_default() };
            velocity = Twist::from_axes(|i| {
                let now = velocity.axes()[i];
                let rate = (real.settled(i, command) - now) / real.lag[i].max(1e-3);
                let most = if rate * now < 0.0 { real.deceleration[i] } else { real.acceleration[i] };
                now + rate.clamp(-most, most) * 1e-3
            });
            if robot.max_steering_rate > 0.0 {
                let wanted = (real.settled(0, command) != 0.0).then(|| real.settled(2, command) / command.vx);
                let off = wanted.map_or(0.0, |wanted| wanted.clamp(-1.0, 1.0).atan() - angle);
                angle += (off / real.lag[2].max(1e-3)).clamp(-0.8, 0.8) * 1e-3;
                velocity.wz = velocity.vx * angle.tan();
            }
            velocity = limits.kinematics.constrain(velocity);
            pose = pose.advanced(velocity, 1e-3);
            let holds = |Section { poses, .. }: &Section| {
                let off = pose.position() - poses.pose.position();
                let is_within = |normal: Point| {
                    normal.dot(&off).abs() <= poses.offsets.iter().map(|by| by.dot(&normal).abs()).sum::<f64>() + 0.003
                };
                let mut normals = poses.offsets.iter().filter_map(|by| left_of(*by).try_normalize(1e-12));
                normals.all(is_within)
                    && is_within(Point::x())
                    && wrap(pose.yaw - poses.pose.yaw).abs() <= poses.turn + 0.003
            };
            assert!(step % 20 > 0 || sections.iter().any(holds), "case {case} leaves the tube after {step} ms");
        }
    }
}

#[test]
fn the_clearance_of_a_spread_of_poses_is_never_over_that_of_one_of_them() {
    let world = World::drawn(|x, y| (x * 37.0).sin() * (y * 23.0 + x).sin() > 0.998 || y > 2.0);
    let fork = Shape::polygon(&[[0.0, -0.2], [0.6, -0.2], [0.2, 0.0], [0.6, 0.2], [0.0, 0.2]]);
    let (mut random, mut proven) = (fastrand::Rng::with_seed(1), 0);
    let mut draw = |most: f64| most * (2.0 * random.f64() - 1.0);
    for shape in [Shape::circle(0.2), Shape::rectangle(0.8, 0.3), fork].iter().cycle().take(900) {
        let offsets = [(); 3].map(|()| Point::new(draw(0.05), draw(0.05)));
        let spread = Spread { pose: Pose::new(draw(3.0), draw(2.0), draw(3.0)), offsets, turn: draw(0.15).abs() };
        let (frame, pose) = (spread.pose.frame(), spread.pose);
        let bound = world.least_clearance(shape, &spread, &frame, 0.3);
        if bound > 0.0 && world.clearance(shape, &frame, 0.3) > 0.0 {
            proven += 1;
            for _ in 0..30 {
                let off: Point = offsets.iter().map(|by| by * draw(3.0).clamp(-1.0, 1.0)).sum();
                let pose = Pose::at(pose.position() + off, pose.yaw + spread.turn * draw(2.0).clamp(-1.0, 1.0));
                assert!(world.clearance(shape, &pose.frame(), 0.3) >= bound - 1e-9, "{spread:?}");
            }
        }
    }
    assert!(proven > 200, "{proven}");
}
