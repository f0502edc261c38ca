//! A base, a robot, a sensor and a world, written as a course from a list of numbers between 0 and 1.
//!
//! The ends of each number of the base are the ends of the range that docs/safety.md promises.

use std::f64::consts::PI;
use std::fmt::Write;

/// The numbers of the base come first, then those of the robot and its plan, and then those of each obstacle.
pub(super) const BASE: usize = 18;
pub(super) const TURN_DEAD_BAND: usize = 11;
const ROBOT: usize = 26;
const OBSTACLES: usize = 8;
const NUMBERS: usize = BASE + ROBOT + 4 * OBSTACLES;
/// The numbers of a base that does just what it is told.
const FLAWLESS: [f64; BASE] = [0., 0., 0., 0., 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0., 0., 1., 0., 0., 0., 0., 0.1];

const FRONT_LASER: &str = "{beams: 360, field_of_view: 3.14, range: 12, min_range: 0.02, rate: 10}";

#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub numbers: Vec<f64>,
    /// Which of the obstacles are there.
    pub obstacles: [bool; OBSTACLES],
}

struct Numbers<'a>(std::slice::Iter<'a, f64>);

impl Numbers<'_> {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        rounded(low + self.0.next().unwrap().clamp(0.0, 1.0) * (high - low))
    }

    /// With every ratio as likely as any other.
    fn scale(&mut self, low: f64, high: f64) -> f64 {
        rounded(self.between(low.ln(), high.ln()).exp())
    }

    fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.between(0.0, values.len() as f64 - 1e-3) as usize]
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

impl Trial {
    /// A base at a corner of the range, with any robot in any world.
    pub fn corner(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let number = |i| if i < BASE { f64::from(random.bool()) } else { random.f64() };
        Self { numbers: (0..NUMBERS).map(number).collect(), obstacles: [true; OBSTACLES] }
    }

    /// Each way to make it plainer by one obstacle or one flaw.
    pub fn simplifications() -> impl Iterator<Item = impl Fn(&mut Self)> {
        (0..OBSTACLES + BASE).map(|i| {
            move |trial: &mut Self| match i.checked_sub(OBSTACLES) {
                Some(flaw) => trial.numbers[flaw] = FLAWLESS[flaw],
                None => trial.obstacles[i] = false,
            }
        })
    }

    /// With no obstacle, the planners keep their caution and the robot has all the time that it needs.
    pub fn course(&self) -> String {
        let is_clear = self.obstacles == [false; OBSTACLES];
        let mut numbers = Numbers(self.numbers[BASE..].iter());
        let (size, speed) = (numbers.scale(0.15, 1.2), numbers.scale(0.25, 2.0));
        let limits = [numbers.scale(0.2, 3.0), numbers.scale(0.4, 5.0)];
        let (frequency, resolution) = (numbers.scale(5.0, 50.0), rounded(size * numbers.scale(0.08, 0.25)).max(0.03));
        let mut text = self.base(limits, frequency);
        let mut line = |line: String| writeln!(text, "{line}").unwrap();

        let (back, side) = (size * numbers.between(0.2, 1.0), size * numbers.between(0.3, 0.8));
        let front = rounded(2.0 * size - back);
        let [back, side] = [back, side].map(rounded);
        let (kind, radius, rate) =
            (numbers.one_of(&[0, 0, 1, 2]), numbers.between(1.5, 4.0), numbers.between(-1.0, 2.0));
        let (reach, window) = (front.hypot(side), rounded((7.0 * size + 2.0 * speed).max(4.0)));
        line(format!(
            "resolution: {resolution}\nparams:\n  resolution: {resolution}\n  width: {window}\n  height: {window}"
        ));
        line(format!("  planner: {}\n  controller_frequency: {frequency}", numbers.one_of(&["teb", "dwa"])));
        line(format!("  max_vel_x: {speed}\n  acc_lim_x: {}\n  acc_lim_theta: {}", limits[0], limits[1]));
        line(format!("  max_vel_x_backwards: {}", numbers.one_of(&[0.0, 0.2, 0.5]) + if is_clear { 0.2 } else { 0.0 }));
        line(format!("  max_vel_theta: {}\n  update_frequency: 5", numbers.between(0.5, 2.5)));
        line(format!("  xy_goal_tolerance: {}", rounded(size * if kind == 2 { 0.6 } else { 0.3 }).max(0.1)));
        line(match numbers.one_of(&[true, true, true, false]) {
            true => format!("  footprint: {:?}", [[-back, -side], [front, -side], [front, side], [-back, side]]),
            false => format!("  robot_radius: {side}"),
        });
        match kind {
            1 => line(format!("  max_vel_y: {}", speed / 2.0)),
            2 => line(format!("  min_turning_radius: {}\n  wheelbase: {size}", rounded(radius * size))),
            _ => {}
        }
        if kind == 2 && rate > 0.3 {
            line(format!("  max_steering_rate: {rate}"));
        }
        let jerk = numbers.one_of(&[0.0, 0.0, 0.0, 0.0, 2.0, 8.0]);
        line(format!("  jerk_lim_x: {}\n  jerk_lim_theta: {}", rounded(jerk * limits[0]), rounded(jerk * limits[1])));
        line(format!("  command_delay: {}", Numbers(self.numbers[BASE - 1..].iter()).between(0.0, 0.5)));
        // Planners with no caution of their own leave it all to the guard.
        if numbers.one_of(&[true, true, false]) && !is_clear {
            line(
                "  min_obstacle_dist: 0\n  inflation_dist: 0\n  safe_distance: 0\n  movement_time_allowance: 100"
                    .into(),
            );
        }
        // The promise holds for what has been seen, so a robot with a blind side is forbidden the rest.
        let sensor = numbers.one_of(&["", "", "", "", "", "", "", "", "", "rplidar", "hokuyo", FRONT_LASER]);
        if !sensor.is_empty() && !is_clear {
            line(format!("  obstacle_source: scan\n  max_vel_unseen: 0\nlasers: [{sensor}]"));
        }

        let (mut plan, mut heading) = (vec![[0.0, 0.0]], 0.0);
        let leg = 2.0 * size + speed * speed / limits[0] / 2.0 + 2.0 * speed;
        for _ in 0..3 {
            let ([x, y], length) = (plan[plan.len() - 1], leg * numbers.between(0.5, 1.2));
            heading += numbers.between(-1.0, 1.0).powi(3) * if is_clear && kind == 2 { 0.4 } else { 2.5 };
            plan.push([x + length * heading.cos(), y + length * heading.sin()].map(rounded));
        }
        let turn = numbers.between(-PI, PI) * f64::from(kind != 2);
        line(format!(
            "start: [0, 0, 0]\ngoal: {:?}\nplan: {plan:?}",
            [plan[3][0], plan[3][1], rounded(heading + turn)]
        ));
        line(format!("must_stop: true\ntimeout: {}", if is_clear { 300 } else { 25 }));

        let mut numbers = Numbers(self.numbers[BASE + ROBOT..].iter());
        let shapes = self.obstacles.map(|is_there| {
            let (along, aside) = (numbers.between(0.2, 2.999), side * numbers.between(-3.0, 3.0));
            let (extent, angle) = (size * numbers.scale(0.05, 1.5), numbers.between(-PI, PI));
            let ([x, y], [u, v], share) = (plan[along as usize], plan[along as usize + 1], along.fract());
            let (sin, cos) = (v - y).atan2(u - x).sin_cos();
            let [x, y] = [x + share * (u - x) - aside * sin, y + share * (v - y) + aside * cos].map(rounded);
            let [u, v] = [x + extent * (2.0 * angle).cos(), y + extent * (2.0 * angle).sin()].map(rounded);
            let is_off_start = x.hypot(y) > reach + extent + 3.0 * resolution;
            (is_there && is_off_start).then(|| match angle > 0.0 {
                true => format!("wall: {:?}", [[x, y], [u, v]]),
                false => format!("disc: {:?}", [x, y, rounded(extent / 2.0)]),
            })
        });
        line(format!(
            "shapes: [{}]",
            shapes.iter().flatten().map(|it| format!("{{{it}}}")).collect::<Vec<_>>().join(", ")
        ));
        text
    }

    /// The keys of the base, for a file that states these `limits`.
    fn base(&self, limits: [f64; 2], frequency: f64) -> String {
        let mut numbers = Numbers(self.numbers.iter());
        let mut text = format!("delay: {}\ndelay_jitter: {}\n", numbers.between(0.0, 0.4), numbers.between(0.0, 0.02));
        let mut pair = |key: &str, of: [f64; 2], low: f64, high: f64| {
            writeln!(text, "{key}: {:?}", of.map(|whole| rounded(whole * numbers.between(low, high)))).unwrap();
        };
        pair("lag", [0.5; 2], 0.0, 1.0);
        pair("acceleration", limits, 0.5, 1.5);
        pair("braking", limits, 0.5, 1.5);
        pair("gain", [1.0; 2], 0.9, 1.1);
        pair("dead_band", [0.05, 0.15], 0.0, 1.0);
        let (grip, noise) = (numbers.between(2.0, 12.0), numbers.between(0.0, 0.02));
        let (late, stuck) =
            (numbers.between(0.0, 0.9 / frequency), numbers.between(0.0, 1.0) * numbers.between(0.0, 1.0));
        let keys = [
            (grip < 12.0, format!("grip: {grip}")),
            (noise > 0.0, format!("twist_noise: [{noise}, {}]", 2.0 * noise)),
            (late > 0.0, format!("late_cycles: {{share: 0.05, by: {late}}}")),
            (stuck > 0.5, format!("twist_stuck_after: {}", rounded(4.0 * stuck))),
        ];
        keys.iter().filter(|(is_set, _)| *is_set).for_each(|(_, key)| writeln!(text, "{key}").unwrap());
        text
    }
}
