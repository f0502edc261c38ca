//! The control loop.

use std::time::{Duration, Instant};

use tokio::time::{sleep, timeout};

use super::clock::{Beat, Pacer};
use super::patience::Trouble;
use super::server::{Order, Server};
use super::shared::Shared;
use super::worker::{Core, Mishap, Report, Worker};
use crate::{Params, Twist};

/// How often a node without a plan says so.
const IDLE_PERIOD: Duration = Duration::from_millis(500);

/// Runs a cycle each period while there is a plan. It never returns.
pub(super) async fn drive(shared: &Shared) {
    let (clock, started) = shared.with(|server| (server.clock.clone(), server.started.clone()));
    let mut cycler = Cycler { worker: Worker::new(), last: None, interrupted: false };
    loop {
        let mut pacer = Pacer::new(clock.clone());
        while let Some(params) = shared.with(Server::driving_params) {
            let beat = pacer.beat(params.robot.controller_frequency.recip(), params.server.clock_timeout).await;
            if let Some(order) = shared.with(Server::order) {
                cycler.cycle(shared, order, beat).await;
            }
        }
        cycler.last = None;
        shared.with(Server::report_idle);
        // Either a plan has come or the period is over.
        let _ = timeout(IDLE_PERIOD, started.notified()).await;
    }
}

struct Cycler {
    worker: Worker<Core, Report>,
    /// The velocity that the controller last asked for, its command, and when.
    last: Option<(Twist, Twist, Instant)>,
    interrupted: bool,
}

impl Cycler {
    async fn cycle(&mut self, shared: &Shared, Order { job, ticket }: Order, beat: Beat) {
        let params = job.params.clone();
        let (trouble, reason) = if beat == Beat::Stalled {
            (None, "waiting for the clock: use_sim_time is set, and /clock stands still".into())
        } else {
            let (limit, interrupted) = (time_limit(&params), self.interrupted);
            match self.worker.run(limit, move |core| core.cycle(&job, interrupted)).await {
                Ok(report) => {
                    self.last = Some((report.decision.velocity, report.decision.command, Instant::now()));
                    self.interrupted = false;
                    return shared.with(|server| server.conclude(&ticket, &report));
                }
                Err(Mishap::Overrun) => (Some(Trouble::Overrun), format!("braking: the cycle overran its {limit:?}")),
                Err(Mishap::Panic(text)) => (Some(Trouble::Panic), format!("braking: the planner panicked: {text}")),
            }
        };
        self.interrupted = true;
        let command = self.last.map_or(Twist::ZERO, |last| slowed(last, &params));
        shared.with(|server| server.brake(&ticket, command, trouble, reason));
    }
}

fn time_limit(params: &Params) -> Duration {
    let given = params.server.cycle_timeout;
    Duration::from_secs_f64(if given > 0.0 { given } else { params.robot.controller_frequency.recip() })
}

/// The last command, slowed on its arc by the time that has passed.
fn slowed((velocity, command, at): (Twist, Twist, Instant), params: &Params) -> Twist {
    let limits = velocity.axes().into_iter().zip(params.robot.deceleration());
    let to_rest = limits.map(|(speed, deceleration)| speed.abs() / deceleration).fold(1e-9, f64::max);
    let share = (1.0 - at.elapsed().as_secs_f64() / to_rest).max(0.0);
    let wz = if params.robot.cmd_angle_instead_rotvel && share > 0.0 { command.wz } else { command.wz * share };
    Twist::new(command.vx * share, command.vy * share, wz)
}

/// Sends the heartbeats. They come from the control loop's thread, so they stop if it does. It never returns.
pub(super) async fn keep_bond(shared: &Shared) {
    loop {
        sleep(shared.with(Server::heartbeat).unwrap_or(IDLE_PERIOD)).await;
    }
}
