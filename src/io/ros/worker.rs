//! Runs the controller on a thread of its own, so that a slow or failing planner can be braked for.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use super::failure::panic_text;
use super::planning::{Core, Job, Report};
use super::shared::Shared;

/// What the worker does with a job. It is [`Core::cycle`], but in the tests of a planner that hangs or panics.
pub(super) type Cycle = fn(&mut Core, &Job) -> Report;

/// Plans and publishes each cycle that the server starts. The thread must be unparked for each, and to end.
pub(super) fn run(shared: &Shared, cycle: Cycle) {
    let mut core = Core::default();
    while !shared.with(|server| server.has_ended()) {
        let Some((number, job)) = shared.with(|server| server.take_job()) else {
            thread::park();
            continue;
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| cycle(&mut core, &job))).map_err(panic_text);
        if outcome.is_err() {
            core = Core::default();
        }
        shared.with(|server| server.finish_job(number, &job, outcome));
    }
}
