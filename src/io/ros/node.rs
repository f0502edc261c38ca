//! Puts the controller's node together, runs it, and stops the robot when it ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};

use super::Failure;
use super::arguments::Arguments;
use super::clock::Clock;
use super::intake::Intake;
use super::server::Server;
use super::shared::Shared;
use super::{action, cycle, lifecycle, parameters, receive_loop, topics};
use crate::io::param_files::{Setup, Topic};

/// The last zero command goes out this many times, this far apart, so that it arrives even by a lossy link.
const FAREWELL: (usize, Duration) = (3, Duration::from_millis(50));

pub(crate) fn run(mut intake: Intake, setup: Setup, arguments: &Arguments) -> Result<ExitCode, Failure> {
    log_notes(&setup);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let ended = runtime.block_on(async { termination() })?;

    let (name, params) = (intake.node.fully_qualified_name()?, setup.params().clone());
    let remapped = |topic: &str| arguments.remapped(&name, topic);
    let action_name = remapped(action::NAME).unwrap_or_else(|| action::NAME.into());
    let clock = Clock::new(&mut intake, params.server.use_sim_time)?;
    let shared = Shared::new(Server::new(&mut intake.node, setup, clock, &action_name)?);
    topics::subscribe(&mut intake, &shared, &params, remapped)?;
    parameters::offer(&mut intake, &shared)?;
    lifecycle::offer(&mut intake, &shared)?;
    action::offer(&mut intake, &shared, &action_name)?;

    let server = shared.clone();
    let control = thread::Builder::new().name("control".into()).spawn(move || {
        runtime.block_on(async {
            tokio::select! {
                biased;
                () = ended => server.with(Server::shut_down),
                () = cycle::drive(&server) => {}
                () = cycle::keep_bond(&server) => {}
            }
        });
        // A planner that hangs must not keep the process alive.
        runtime.shutdown_background();
    })?;
    let spun = catch_unwind(AssertUnwindSafe(|| {
        while !control.is_finished() {
            receive_loop::make(&mut intake, &shared);
        }
    }));

    for _ in 0..FAREWELL.0 {
        shared.with(Server::shut_down);
        thread::sleep(FAREWELL.1);
    }
    Ok(if spun.is_ok() && control.join().is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn log_notes(setup: &Setup) {
    setup.warnings().for_each(|note| log::warn!("{note}"));
    // A note on a parameter that the node has is about a value that a later one replaced, or about the other planner.
    let own = setup.list();
    let keys = setup.notes().iter().filter(|note| note.topic == Topic::NoEffect).map(|note| note.key.as_str());
    let idle: Vec<_> = keys.filter(|key| own.iter().all(|(name, ..)| name != key)).collect();
    if !idle.is_empty() {
        log::info!("these have no effect, and `tautline check` says why: {}", idle.join(", "));
    }
}

/// Takes over the signals that end a process, and gives what waits for the first.
fn termination() -> std::io::Result<impl Future<Output = ()> + use<>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let mut hang_up = signal(SignalKind::hangup())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = hang_up.recv() => {}
        }
    })
}
