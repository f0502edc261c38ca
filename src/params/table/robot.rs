//! The robot and what both planners share.

use crate::geometry::{Point, Shape};

choice! {
    /// Which planner drives.
    PlannerKind {
        Teb = "teb",
        Dwa = "dwa",
    }
}

declare! {
    /// The robot, its limits and the guard
    Robot {
        /// The planner that drives.
        planner: PlannerKind = PlannerKind::Teb;
        /// Control cycles a second.
        controller_frequency: f64 = 20.0, 0.5..=1000.0;
        /// Top speed forwards, m/s.
        max_vel_x: f64 = 0.5, 0.0..=20.0;
        /// Top speed backwards, m/s. 0 forbids reversing.
        max_vel_x_backwards: f64 = 0.2, 0.0..=20.0;
        /// Top speed sideways, m/s. Above 0 the base is omnidirectional.
        max_vel_y: f64 = 0.0, 0.0..=20.0;
        /// Top speed in any direction, m/s. 0 leaves it to the limits of each axis.
        max_vel_trans: f64 = 0.0, 0.0..=30.0;
        /// Top turn rate, rad/s.
        max_vel_theta: f64 = 1.0, 0.0..=50.0;
        /// Acceleration forwards and backwards, m/s².
        acc_lim_x: f64 = 0.5, 0.001..=1000.0;
        /// Acceleration sideways, m/s². 0 takes `acc_lim_x`.
        acc_lim_y: f64 = 0.0, 0.0..=1000.0;
        /// Angular acceleration, rad/s².
        acc_lim_theta: f64 = 1.5, 0.001..=1000.0;
        /// Braking forwards and backwards, m/s², with either sign. 0 takes `acc_lim_x`. The guard relies on it.
        decel_lim_x: f64 = 0.0, -1000.0..=1000.0;
        /// Braking sideways, m/s², with either sign. 0 takes `acc_lim_y`.
        decel_lim_y: f64 = 0.0, -1000.0..=1000.0;
        /// Angular braking, rad/s², with either sign. 0 takes `acc_lim_theta`.
        decel_lim_theta: f64 = 0.0, -1000.0..=1000.0;
        /// The robot aims for at least this speed, m/s, or else for at least `min_speed_theta`.
        min_speed_xy: f64 = 0.0, 0.0..=20.0;
        /// The robot aims for at least this turn rate, rad/s, or else for at least `min_speed_xy`.
        min_speed_theta: f64 = 0.0, 0.0..=50.0;
        /// The base ignores a lower speed on either linear axis, m/s, whatever the other axes do.
        deadband_xy: f64 = 0.0, 0.0..=20.0;
        /// The base ignores a lower turn rate, rad/s, whatever its speed.
        deadband_theta: f64 = 0.0, 0.0..=50.0;
        /// Least turning radius, m. Above 0 the base is car-like and never turns on the spot.
        min_turning_radius: f64 = 0.0, 0.0..=100.0;
        /// Distance between a car's axles, m, for `cmd_angle_instead_rotvel` and `max_steering_rate`. Negative if the rear axle steers.
        wheelbase: f64 = 1.0, -20.0..=20.0;
        /// How fast a car's steered wheel turns, rad/s. 0 is at once.
        max_steering_rate: f64 = 0.0, 0.0..=1000.0;
        /// Put the steering angle in `cmd_vel`'s `angular.z`, in place of the turn rate.
        cmd_angle_instead_rotvel: bool = false;
        /// The true outline, as `[[x, y], ...]` in metres. Empty takes `robot_radius`.
        footprint: Vec<Point> = Vec::new();
        /// The radius of a round robot, m.
        robot_radius: f64 = 0.22, 0.0..=20.0;
        /// Grows the outline on every side, m.
        footprint_padding: f64 = 0.0, 0.0..=5.0;
        /// Time from sending a command until the base starts to obey it, s. It is a first guess: the controller measures the real one.
        command_delay: f64 = 0.05, 0.0..=2.0;
        /// The time constant with which the base then closes on the command, s. It is a first guess too.
        response_time: f64 = 0.0, 0.0..=2.0;
        /// What the tyres give for speeding up, braking and cornering together, m/s². With 0 it is learnt while driving.
        max_traction: f64 = 0.0, 0.0..=100.0;
        /// Learn the base's delay, lag, real limits, dead band and slip while it drives. If false, the parameters are believed.
        estimate_command_delay: bool = true;
        /// The most that the commanded acceleration changes in a second, along x and y, m/s³. 0 is no limit.
        jerk_lim_x: f64 = 0.0, 0.0..=1e6;
        /// The same for the angular acceleration, rad/s³.
        jerk_lim_theta: f64 = 0.0, 0.0..=1e6;
        /// The most sideways acceleration, speed times turn rate, m/s². It does not limit braking. 0 is no limit.
        max_lateral_acc: f64 = 0.0, 0.0..=1000.0;
        /// The padded outline never comes nearer than this to an obstacle, at any speed, m. 0 leaves it to `guard_margin`.
        min_clearance: f64 = 0.0, 0.0..=10.0;
        /// The clearance that the guard keeps, m. Only a robot that is stuck may use half of it, at a creep.
        guard_margin: f64 = 0.02, 0.005..=2.0;
        /// Keep off the costmap's unknown cells as if they were occupied.
        unknown_is_obstacle: bool = true;
    }
}

impl Robot {
    /// The true outline, which the guard checks.
    pub(crate) fn shape(&self) -> Shape {
        let radius = if self.footprint.is_empty() { self.robot_radius } else { 0.0 };
        Shape::new(self.footprint.clone(), radius + self.footprint_padding)
    }

    /// The limits on speeding up along x and y and about z.
    pub(crate) fn acceleration(&self) -> [f64; 3] {
        [self.acc_lim_x, or_else(self.acc_lim_y, self.acc_lim_x), self.acc_lim_theta]
    }

    /// The limits on slowing down along x and y and about z, all positive.
    pub(crate) fn deceleration(&self) -> [f64; 3] {
        let (given, acceleration) = ([self.decel_lim_x, self.decel_lim_y, self.decel_lim_theta], self.acceleration());
        std::array::from_fn(|axis| or_else(given[axis].abs(), acceleration[axis]))
    }
}

fn or_else(value: f64, fallback: f64) -> f64 {
    if value > 0.0 { value } else { fallback }
}
