//! Takes in messages, and has the server do what is due.
//!
//! Waking a thread costs more than reading a message, and only a cycle has a use for one. So messages wait in the
//! middleware, which keeps only the newest of a stream, and are taken in together at the start of each cycle.

use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::intake::{Intake, LONGEST_SPIN};
use super::server::{Agenda, Server};
use super::shared::Shared;
use super::topic_types::TopicTypes;

/// No message, and no request for a parameter or a transition, waits longer.
const LONGEST_SLEEP: Duration = Duration::from_millis(50);
/// A flood of messages holds a cycle up for no longer than this.
const LONGEST_INTAKE: Duration = Duration::from_millis(10);
/// The intake takes this many messages of each topic in any case, since a busy machine may have held the thread up.
const FEWEST_SPINS: usize = 16;

/// Returns when the node has ended. It must run on the thread that made the server, which unparks it.
pub(super) fn run(intake: &mut Intake, shared: &Shared, worker: &Thread, mut types: TopicTypes) {
    let (mut has_slept, mut has_heard) = (false, false);
    loop {
        if has_slept || shared.with(|server| server.is_cycle_due()) {
            has_heard = take_all(intake);
        }
        if has_heard {
            forget_unpark();
        }
        let Some(Agenda { has_job, next, is_driving, needs_messages_at_once, awaits_worker }) =
            shared.with(Server::attend)
        else {
            return;
        };
        if has_job {
            worker.unpark();
        }
        types.check(&intake.node, shared);
        let rest = next.saturating_duration_since(Instant::now());
        // A node that has no plan and hears nothing has no cause to look every so often.
        let listens = needs_messages_at_once || intake.is_in_conversation() || !(is_driving || has_heard);
        has_slept = awaits_worker || !listens;
        if has_slept {
            thread::park_timeout(rest.min(LONGEST_SLEEP));
        } else {
            has_heard = intake.spin(rest.min(LONGEST_SPIN));
        }
    }
}

/// The intake's tasks unpark this thread for each message. Left standing, that would end the next sleep at once, and
/// the loop would look for messages twice. Whatever the server has unparked it for, [`Server::attend`] is about to see.
fn forget_unpark() {
    thread::current().unpark();
    thread::park();
}

/// Handles all that has arrived, and tells whether anything had.
fn take_all(intake: &mut Intake) -> bool {
    let began = Instant::now();
    let has_time = |spins| spins < FEWEST_SPINS || began.elapsed() < LONGEST_INTAKE;
    (0..).take_while(|&spins| has_time(spins) && intake.spin(Duration::ZERO)).count() > 0
}
