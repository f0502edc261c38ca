//! Has the guard check a command of your own, here full speed straight ahead: `cargo run --example own_command`.

mod common;

use tautline::{Input, Twist};

fn main() -> Result<(), tautline::InputError> {
    let (mut controller, mut base) = common::room()?;
    loop {
        let decision =
            controller.step_with(&Input::new(base.time, base.pose, base.velocity), Twist::new(1.0, 0.0, 0.0));
        let clearance = decision.clearance.unwrap_or(0.0);
        assert!(clearance > 0.0 && base.time < 60.0, "{}", decision.reason);
        if decision.command == Twist::ZERO {
            println!("stopped after {:.2} s with {clearance:.2} m to spare: {}", base.time, decision.reason);
            return Ok(());
        }
        base.obey(decision.command);
    }
}
