//! A room and a base for the examples.

use tautline::{Controller, Costmap, InputError, Params, Plan, Pose, Twist};

/// A base that does just as it is told, 20 times a second.
pub struct Base {
    pub time: f64,
    pub pose: Pose,
    pub velocity: Twist,
}

impl Base {
    pub fn obey(&mut self, command: Twist) {
        self.pose.x += 0.05 * command.vx * self.pose.yaw.cos();
        self.pose.y += 0.05 * command.vx * self.pose.yaw.sin();
        self.pose.yaw += 0.05 * command.wz;
        (self.time, self.velocity) = (self.time + 0.05, command);
    }
}

/// A room of 6 m by 6 m with a post in its middle, and a plan that goes straight through the post.
pub fn room() -> Result<(Controller, Base), InputError> {
    let mut controller = Controller::new(&Params::default());
    let mut cells = vec![0; 120 * 120];
    cells[60 * 120 + 60] = 100;
    controller.set_costmap(&Costmap::new(Pose::new(-3.0, -3.0, 0.0), 0.05, 120, 120, cells)?);
    let start = Pose::new(-2.0, 0.0, 0.0);
    controller.set_plan(Plan::new(&[start, Pose::new(2.0, 0.0, 0.0)])?);
    Ok((controller, Base { time: 0.0, pose: start, velocity: Twist::ZERO }))
}
