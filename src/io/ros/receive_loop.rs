//! When the intake looks for messages.
//!
//! Waking a thread costs more than reading a message, and only a cycle has a use for one. So messages wait in the
//! middleware, which keeps only the newest of a stream, and are taken in together just before each cycle.

use std::thread;
use std::time::Duration;

use super::intake::Intake;
use super::shared::Shared;

/// How long the intake waits for a message before it looks whether the node has ended.
const SPIN: Duration = Duration::from_millis(250);
/// No message or request waits longer.
const LONGEST_REST: Duration = Duration::from_millis(50);
/// A round begins this long before a cycle is due.
const LEAD: Duration = Duration::from_micros(500);
/// A flood ends a round after this many spins, so that the node's end is noticed.
const MOST_SPINS: usize = 1000;

/// Waits for a message, takes in all that there are, and rests until the next round.
pub(crate) fn make(intake: &mut Intake, shared: &Shared) {
    let is_urgent = |intake: &Intake| intake.is_in_conversation() || shared.with(|it| it.needs_messages_at_once());
    if !intake.spin(SPIN) || is_urgent(intake) {
        return;
    }
    let is_drained = (0..MOST_SPINS).any(|_| !intake.spin(Duration::ZERO));
    if is_drained && !is_urgent(intake) {
        thread::sleep(rest(shared.with(|server| server.rhythm())));
    }
}

/// The time to the next round, given the time since the last cycle and the period.
fn rest(rhythm: Option<(Duration, Duration)>) -> Duration {
    let Some((since, period)) = rhythm else { return LONGEST_REST };
    let into_period = (since + LEAD).as_secs_f64() % period.as_secs_f64();
    period.saturating_sub(Duration::from_secs_f64(into_period)).min(LONGEST_REST)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rest_ms(since: f64, period: f64) -> f64 {
        let [since, period] = [since, period].map(|ms| Duration::from_secs_f64(ms / 1e3));
        (rest(Some((since, period))).as_secs_f64() * 1e6).round() / 1e3
    }

    #[test]
    fn a_rest_ends_just_before_the_next_cycle() {
        assert_eq!(rest_ms(10.0, 50.0), 39.5);
        assert_eq!(rest_ms(1.0, 5.0), 3.5);
    }

    #[test]
    fn a_round_that_ends_before_its_cycle_is_not_repeated() {
        assert_eq!(rest_ms(49.8, 50.0), 49.7);
    }

    #[test]
    fn a_slow_or_idle_controller_still_answers_soon() {
        assert_eq!(rest_ms(0.0, 1000.0), 50.0);
        assert_eq!(rest(None), LONGEST_REST);
    }
}
