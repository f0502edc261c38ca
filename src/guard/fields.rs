//! Keeping the collision monitor's stop fields clear, so that it never has to step in.

use crate::geometry::Twist;
use crate::params::fields::FieldAction;
use crate::robot::{BaseModel, Body, Envelope};
use crate::world::{TOUCHING, World};

/// Whether one of `commands` selects a stop field that holds an obstacle while it is in force, for the base that runs on
/// furthest. A field that is in force at rest too does not count, since slowing down would not leave it.
pub(super) fn trips_field(
    world: &World,
    body: &Body,
    base: &BaseModel,
    commands: &[Twist],
    envelope: &Envelope,
) -> bool {
    let stops = || body.fields.0.iter().filter(|field| field.action == FieldAction::Stop && field.cases.len() > 1);
    if stops().next().is_none() {
        return false;
    }
    let (mut pose, mut time, mut steps) = (base.pose(), envelope.steps[0].begins, envelope.outermost(None).peekable());
    commands.iter().enumerate().any(|(index, &command)| {
        let sent = base.now() + index as f64 * base.limits.period;
        while let Some((velocity, duration)) = steps.next_if(|&(_, duration)| time + duration / 2.0 < sent) {
            (pose, time) = (pose.advanced(velocity, duration), time + duration);
        }
        let at_speed = stops().filter(|field| field.selected(command) != field.selected(Twist::ZERO));
        at_speed.flat_map(|field| field.selected(command)).flat_map(|case| &case.outline).any(|outline| {
            // The command holds for a period, or for two if the next cycle is late.
            let (frame, needed) = (pose.frame(), TOUCHING + 2.0 * base.limits.period * outline.top_speed(command));
            world.clearance(outline, &frame, needed).min(world.obstacle_clearance(outline, &frame, sent, needed))
                < needed
        })
    })
}
