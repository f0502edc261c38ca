//! Drives by pure pursuit in place of TEB and DWA: `cargo run --example own_planner`.

mod common;

use tautline::{Input, Situation, State, Twist};

/// The arc through the point of the route that lies 0.4 m ahead.
fn pure_pursuit(situation: &Situation) -> Option<Twist> {
    let (pose, target, speed) = (situation.pose(), situation.ahead(0.4), situation.speed());
    let (dx, dy) = (target.x - pose.x, target.y - pose.y);
    let aside = dy * pose.yaw.cos() - dx * pose.yaw.sin();
    Some(Twist::new(speed, 0.0, 2.0 * speed * aside / (dx * dx + dy * dy)))
}

fn main() -> Result<(), tautline::InputError> {
    let (mut controller, mut base) = common::room()?;
    controller.set_planner(pure_pursuit);

    let mut least = f64::INFINITY;
    loop {
        let decision = controller.step(&Input::new(base.time, base.pose, base.velocity));
        least = least.min(decision.clearance.unwrap_or(least));
        assert!(decision.state != State::Failed && least > 0.0, "{}", decision.reason);
        if decision.state == State::Reached {
            println!("arrived after {:.2} s, never nearer than {least:.2} m to the post", base.time);
            return Ok(());
        }
        base.obey(decision.command);
    }
}
