//! Puts the controller's node together, runs it, and stops the robot when it ends.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use r2r::{Context, Node};
use tokio::signal::unix::{SignalKind, signal};

use super::arguments::Arguments;
use super::clock::Clock;
use super::failure::Failure;
use super::intake::Intake;
use super::planning::Core;
use super::server::Server;
use super::shared::Shared;
use super::topic_types::TopicTypes;
use super::{action, lifecycle, main_loop, parameters, topics, worker};
use crate::io::param_files::{Setup, Topic};

/// The last zero command goes out this many times, so that it arrives even by a lossy link.
const LAST_COMMANDS: usize = 3;
const LAST_COMMANDS_APART: Duration = Duration::from_millis(50);

/// Runs the node until a signal ends it.
pub(crate) fn run(intake: Intake, setup: Setup, arguments: &Arguments) -> Result<ExitCode, Failure> {
    run_with(intake, setup, arguments, Core::cycle)
}

pub(super) fn run_with(
    mut intake: Intake,
    setup: Setup,
    arguments: &Arguments,
    cycle: worker::Cycle,
) -> Result<ExitCode, Failure> {
    log_notes(&setup);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let signalled = runtime.block_on(async { termination() })?;

    let (name, settings) = (intake.node.fully_qualified_name()?, setup.params().server.clone());
    let action_name = arguments.resolve(&name, action::NAME);
    let clock = Clock::new(&mut intake, settings.use_sim_time)?;
    let shared = Shared::new(Server::new(&mut intake.node, setup, clock, &action_name)?);
    let inputs = topics::subscribe(&mut intake, &shared, arguments)?;
    let types = TopicTypes::new(inputs, &arguments.resolve(&name, "cmd_vel"), settings.enable_stamped_cmd_vel);
    parameters::offer(&mut intake, &shared)?;
    lifecycle::offer(&mut intake, &shared)?;
    let hidden =
        Node::create(Context::create()?, &format!("_{}_action", intake.node.name()?), &intake.node.namespace()?)?;

    // These two are never joined: a planner that hangs must not keep the process alive, and a signal may never come.
    let worker = spawn("planner", &shared, move |shared| worker::run(shared, cycle))?;
    spawn("signals", &shared, move |_| runtime.block_on(signalled))?;
    let requests = spawn("action", &shared, move |shared| action::serve(hidden, shared, &action_name))?;
    let ran = catch_unwind(AssertUnwindSafe(|| {
        main_loop::run(&mut intake, &shared, worker.thread(), types);
    }));

    worker.thread().unpark();
    for _ in 0..LAST_COMMANDS {
        shared.with(Server::shut_down);
        thread::sleep(LAST_COMMANDS_APART);
    }
    let has_failed = ran.is_err() || (worker.is_finished() && !matches!(worker.join(), Ok(Some(()))));
    let served = requests.join().ok().flatten().transpose()?;
    Ok(if has_failed || served.is_none() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Starts a thread that the node cannot do without: when it ends, so does the node. It gives `None` after a panic.
fn spawn<T: Send + 'static>(
    name: &str,
    shared: &Shared,
    work: impl FnOnce(&Shared) -> T + Send + 'static,
) -> std::io::Result<JoinHandle<Option<T>>> {
    let shared = shared.clone();
    thread::Builder::new().name(name.into()).spawn(move || {
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&shared)));
        shared.with(Server::shut_down);
        outcome.ok()
    })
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
