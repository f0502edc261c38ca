//! Random courses, as text, so that `tautline sim` can run one that fails.

use std::f64::consts::{PI, TAU};
use std::fmt::{Debug, Display, Write};

use super::run::{course, params_of};
use crate::params::{Declaration, Params, PlannerKind};
use crate::tools::sim::{Course, Scene};

pub(super) struct Case {
    pub text: String,
    pub course: Course,
    pub params: Params,
}

impl Case {
    /// A course that names its planner.
    pub fn parse(text: String) -> Self {
        let course = course(&text);
        let params =
            params_of(&course, if text.contains("planner: dwa") { PlannerKind::Dwa } else { PlannerKind::Teb });
        Self { text, course, params }
    }

    /// A few seconds among obstacles that stand close round the robot and on its plan. It starts out of contact.
    pub fn random(seed: u64) -> Self {
        Self::with_walkers(seed, 0)
    }

    /// The walkers keep their velocity and are in view throughout, as the guard assumes.
    pub fn with_walkers(seed: u64, walkers: usize) -> Self {
        let mut writer = Writer { walkers, random: fastrand::Rng::with_seed(seed), text: String::new() };
        loop {
            writer.text.clear();
            let planner = writer.one_of(&[PlannerKind::Teb, PlannerKind::Dwa]);
            writer.write(planner);
            let case = Self::parse(writer.text.clone());
            if Scene::new(&case.course, &case.params).unwrap().clearance(case.course.start, 0.0, 1.0) > 0.0 {
                return case;
            }
        }
    }
}

struct Writer {
    walkers: usize,
    random: fastrand::Rng,
    text: String,
}

impl Writer {
    fn write(&mut self, planner: PlannerKind) {
        self.task();
        let size = self.between(0.05, 0.5);
        self.world(size);
        self.walkers();
        let delay = if self.chance(0.5) { self.one_of(&[0.0, 0.05, 0.1]) } else { self.between(0.0, 0.4) };
        let dead_band = if self.chance(0.1) { [self.between(0.0, 0.08), self.between(0.0, 0.2)] } else { [0.0; 2] };
        self.line(format!("delay: {delay}\ndead_band: {dead_band:?}\nparams:"));
        self.set("planner", format_args!("{}", planner.word()));
        self.set("command_delay", delay);
        self.set("deadband_xy", dead_band[0]);
        self.set("deadband_theta", dead_band[1]);
        self.footprint(size);
        self.drive();
        self.rates();
        self.tuning();
    }

    fn task(&mut self) {
        let start = [0.0, 0.0, self.between(-PI, PI)];
        let (mut plan, mut heading) = (vec![[0.0, 0.0]], start[2]);
        for _ in 0..self.random.usize(1..4) {
            let turn = if self.chance(0.3) { PI } else { 0.8 };
            heading += self.between(-turn, turn);
            let leg = self.between(0.3, 2.0);
            plan.push(polar(plan[plan.len() - 1], leg, heading));
        }
        let goal = [plan[plan.len() - 1][0], plan[plan.len() - 1][1], self.between(-PI, PI)];
        let timeout = self.between(1.0, 3.0);
        self.line(format!("start: {start:?}\ngoal: {goal:?}\nplan: {plan:?}\ntimeout: {timeout}\nmust_stop: true"));
        if self.chance(0.15) {
            let (after, pause) = (self.between(0.1, 1.5), self.between(0.0, 1.0));
            self.line(format!("cancel_after: {after}\ncancel_for: {pause}"));
        }
        if self.chance(0.15) {
            self.line("resend_rate: 4\nresend_from_robot: true");
        }
    }

    fn world(&mut self, robot_size: f64) {
        let resolution = self.one_of(&[0.05, 0.05, 0.1]);
        self.line(format!("resolution: {resolution}\nshapes:"));
        for _ in 0..self.random.usize(1..16) {
            let centre = polar([0.0; 2], robot_size + self.between(0.1, 2.2), self.between(-PI, PI));
            self.shape(centre);
        }
    }

    fn shape(&mut self, centre: [f64; 2]) {
        let [x, y] = centre;
        let shape = match self.random.u8(0..4) {
            0 => format!("point: {centre:?}"),
            1 => format!("disc: {:?}", [x, y, self.between(0.02, 0.35)]),
            2 => format!("box: {:?}", [x, y, x + self.between(0.05, 0.6), y + self.between(0.05, 0.6)]),
            _ => format!("wall: {:?}", [centre, polar(centre, self.between(0.2, 1.5), self.between(-PI, PI))]),
        };
        self.line(format!("  - {shape}"));
    }

    fn walkers(&mut self) {
        let count = self.walkers;
        let mut walker = || {
            let (side, distance) = (self.between(-PI, PI), self.between(1.0, 3.0));
            let from = polar([0.0; 2], distance, side);
            let to = polar(from, 20.0, side + PI + self.between(-0.8, 0.8));
            format!("{{path: {:?}, speed: {}}}", [from, to], self.between(0.0, 1.5))
        };
        let walkers: Vec<_> = (0..count).map(|_| walker()).collect();
        self.line(format!("walkers: [{}]", walkers.join(", ")));
    }

    /// A disc, a rectangle with its axle anywhere, or a polygon that may be concave.
    fn footprint(&mut self, size: f64) {
        match self.random.u8(0..3) {
            0 => {
                let radius = if self.chance(0.1) { 0.0 } else { size };
                self.set("robot_radius", radius);
            }
            1 => {
                let (back, side) = (self.between(0.0, 2.0 * size), self.between(0.03, size));
                let front = 2.0 * size - back;
                self.set("footprint", [[-back, -side], [front, -side], [front, side], [-back, side]]);
            }
            _ => {
                let count = self.random.u8(3..9);
                let angles = (0..count).map(|i| f64::from(i) / f64::from(count) * TAU);
                let corners: Vec<_> =
                    angles.map(|angle| polar([0.0; 2], self.between(0.3 * size, size), angle)).collect();
                self.set("footprint", corners);
            }
        }
        self.sometimes(0.1, "footprint_padding", &[0.01, 0.05]);
    }

    fn drive(&mut self) {
        let limits = [
            ("max_vel_x", 0.2, 3.0),
            ("max_vel_theta", 0.3, 4.0),
            ("acc_lim_x", 0.3, 6.0),
            ("acc_lim_theta", 0.3, 8.0),
        ];
        for (name, low, high) in limits {
            self.set_between(1.0, name, low, high);
        }
        self.sometimes(1.0, "max_vel_x_backwards", &[0.0, 0.2, 0.5, 2.0]);
        self.set_between(0.3, "decel_lim_x", 0.2, 6.0);
        self.set_between(0.3, "decel_lim_theta", 0.3, 8.0);
        match self.random.u8(0..4) {
            0 => {
                self.set_between(1.0, "max_vel_y", 0.1, 2.0);
                self.set_between(0.7, "acc_lim_y", 0.3, 6.0);
                self.set_between(0.3, "decel_lim_y", 0.3, 6.0);
                self.set_between(0.4, "max_vel_trans", 0.2, 2.0);
            }
            1 => {
                self.set_between(1.0, "min_turning_radius", 0.2, 2.0);
                self.sometimes(0.5, "wheelbase", &[0.3, -0.5]);
                self.sometimes(0.4, "cmd_angle_instead_rotvel", &[true]);
            }
            _ => {}
        }
        self.set_between(0.1, "min_speed_xy", 0.0, 0.15);
        self.set_between(0.1, "min_speed_theta", 0.0, 0.3);
    }

    fn rates(&mut self) {
        self.sometimes(1.0, "controller_frequency", &[3.0, 5.0, 10.0, 10.0, 15.0, 20.0, 30.0]);
        self.sometimes(1.0, "update_frequency", &[2.0, 5.0, 10.0]);
        let sides: &[f64] = if self.walkers > 0 { &[14.0] } else { &[2.5, 3.0, 4.0] };
        self.sometimes(1.0, "width", sides);
        self.sometimes(1.0, "height", sides);
        self.sometimes(0.3, "resolution", &[0.04, 0.1]);
    }

    /// Settings that take away the planners' own caution, or are absurd.
    fn tuning(&mut self) {
        let share = self.one_of(&[0.0, 0.2, 0.8]);
        // These courses have no soft costs.
        let is_weight = |name: &&str| name.contains("weight") && *name != "cost_weight";
        for weight in Declaration::all().map(|declaration| declaration.name).filter(is_weight) {
            self.sometimes(
                share,
                weight,
                if weight == "weight_adapt_factor" { &[1.0, 100.0] } else { &[0.0, 0.0, 1e-6, 1e3, 1e9] },
            );
        }
        self.sometimes(0.5, "min_obstacle_dist", &[0.0, 0.0, 0.02, 2.0]);
        self.sometimes(0.3, "inflation_dist", &[0.0, 5.0]);
        self.sometimes(0.5, "safe_distance", &[0.0, 0.0, 0.5]);
        self.sometimes(0.3, "guard_margin", &[0.01, 0.1]);
        self.sometimes(0.3, "footprint_model.type", &["point", "circular", "line", "two_circles"]);
        self.sometimes(0.4, "feasibility_check_no_poses", &[0, 1, -1]);
        self.sometimes(0.3, "dt_ref", &[0.15, 1.0, 10.0]);
        self.sometimes(0.5, "no_inner_iterations", &[1, 2]);
        self.sometimes(0.5, "no_outer_iterations", &[1, 2]);
        self.sometimes(0.5, "enable_homotopy_class_planning", &[false]);
        self.sometimes(0.2, "simple_exploration", &[true]);
        self.sometimes(0.2, "free_goal_vel", &[true]);
        self.sometimes(0.2, "allow_init_with_backwards_motion", &[true]);
        self.sometimes(0.2, "global_plan_viapoint_sep", &[0.3]);
        self.sometimes(0.4, "sim_time", &[0.05, 0.5, 4.0]);
        self.sometimes(0.8, "vx_samples", &[0, 1, 3, 7]);
        self.sometimes(0.8, "vtheta_samples", &[0, 1, 3, 7]);
    }

    fn line(&mut self, line: impl Display) {
        writeln!(self.text, "{line}").unwrap();
    }

    fn set(&mut self, name: &str, value: impl Debug) {
        self.line(format!("  {name}: {value:?}"));
    }

    fn sometimes<T: Copy + Debug>(&mut self, chance: f64, name: &str, values: &[T]) {
        if self.chance(chance) {
            let value = self.one_of(values);
            self.set(name, value);
        }
    }

    fn set_between(&mut self, chance: f64, name: &str, low: f64, high: f64) {
        let value = self.between(low, high);
        self.sometimes(chance, name, &[value]);
    }

    fn chance(&mut self, chance: f64) -> bool {
        self.random.f64() < chance
    }

    fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.random.usize(..values.len())]
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        to_thousandths(low + self.random.f64() * (high - low))
    }
}

fn polar([x, y]: [f64; 2], distance: f64, angle: f64) -> [f64; 2] {
    [x + distance * angle.cos(), y + distance * angle.sin()].map(to_thousandths)
}

fn to_thousandths(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
