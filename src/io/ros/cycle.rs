//! The control loop.

use std::time::Duration;

use tokio::time::{sleep, timeout};

use super::clock::{Clock, Pacer, Tick};
use super::failure_timer::Trouble;
use super::server::{Order, Server};
use super::shared::Shared;
use super::worker::{Core, Interlude, Limits, Mishap, Report, Worker};
use crate::controller::Brakes;
use crate::params::Params;

/// How often a node without a plan says so.
const IDLE_PERIOD: Duration = Duration::from_millis(500);

/// Runs a cycle each period while there is a plan. It never returns.
pub(crate) async fn drive(shared: &Shared) {
    let (clock, started) = shared.with(|server| (server.clock.clone(), server.started.clone()));
    let mut cycler =
        Cycler { clock: clock.clone(), worker: Worker::new(), brakes: Brakes::default(), interlude: None, run: 0 };
    loop {
        let mut pacer = Pacer::new(clock.clone());
        while let Some(params) = shared.with(Server::driving_params) {
            let beat = pacer.beat(params.robot.controller_frequency.recip(), params.server.clock_timeout).await;
            if let Some(order) = shared.with(|server| server.order(pacer.last_due())) {
                cycler.cycle(shared, order, beat).await;
            }
        }
        shared.with(Server::report_idle);
        // Either a plan has come or the period is over.
        let _ = timeout(IDLE_PERIOD, started.notified()).await;
    }
}

struct Cycler {
    clock: Clock,
    worker: Worker<Core, Report>,
    /// The way to rest from the last command that went out.
    brakes: Brakes,
    interlude: Option<Interlude>,
    run: u64,
}

impl Cycler {
    async fn cycle(&mut self, shared: &Shared, Order { job, ticket }: Order, beat: Tick) {
        if std::mem::replace(&mut self.run, job.run) != job.run {
            (self.brakes, self.interlude) = (Brakes::default(), None);
        }
        let (trouble, reason) = if beat == Tick::Stalled {
            (None, "waiting for the clock: use_sim_time is set, and /clock stands still".into())
        } else {
            let (limits, interlude) = (time_limits(&job.params), self.interlude.clone());
            match self.worker.run(limits, move |core| core.cycle(&job, interlude)).await {
                Ok(report) => {
                    shared.with(|server| server.conclude(&ticket, &report));
                    (self.brakes, self.interlude) = (report.brakes, None);
                    return;
                }
                Err(Mishap::Overrun) => {
                    (Some(Trouble::Overrun), format!("braking: the cycle overran its {:?}", limits.own))
                }
                Err(Mishap::Panic(text)) => (Some(Trouble::Panic), format!("braking: the planner panicked: {text}")),
            }
        };
        let command = self.brakes.next(self.clock.now().seconds());
        shared.with(|server| server.brake(&ticket, command, trouble, reason));
        self.interlude =
            Some(if trouble.is_some() { Interlude::Braked(Box::new(self.brakes.clone())) } else { Interlude::Paused });
    }
}

fn time_limits(params: &Params) -> Limits {
    let (given, period) = (params.server.cycle_timeout, params.robot.controller_frequency.recip());
    let own = if given > 0.0 { given } else { period };
    Limits { own: Duration::from_secs_f64(own), for_late_work: Duration::from_secs_f64(own.min(period)) }
}

/// Sends the heartbeats. They come from the control loop's thread, so they stop if it does. It never returns.
pub(crate) async fn keep_bond(shared: &Shared) {
    loop {
        sleep(shared.with(Server::heartbeat).unwrap_or(IDLE_PERIOD)).await;
    }
}
