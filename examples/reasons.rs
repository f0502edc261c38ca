//! Adds a speed zone, and acts on the kind of each reason: `cargo run --example reasons`.

mod common;

use tautline::{Input, ReasonCode};

fn main() -> Result<(), tautline::InputError> {
    let (mut controller, mut base) = common::room()?;
    controller.add_speed_rule("the wet floor", |pose| if pose.x > 1.0 { 0.2 } else { f64::INFINITY });

    let mut last = None;
    loop {
        let decision = controller.step(&Input::new(base.time, base.pose, base.velocity));
        let light = match decision.reason.code() {
            ReasonCode::Arrived => break,
            ReasonCode::GaveUp => panic!("{}", decision.reason),
            ReasonCode::GoingRound | ReasonCode::GivingWay | ReasonCode::Manoeuvring => "flashing",
            ReasonCode::SlowedByRule => "yellow",
            _ => "green",
        };
        if last.replace(light) != Some(light) {
            println!("{:5.2} s, x = {:5.2} m: {light} ({})", base.time, base.pose.x, decision.reason);
        }
        assert!(base.pose.x <= 1.0 || base.velocity.vx <= 0.2);
        base.obey(decision.command);
    }
    println!("{:5.2} s: arrived", base.time);
    Ok(())
}
