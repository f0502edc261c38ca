//! The commands.

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use super::terminal;

/// A local controller for mobile bases: DWA and TEB behind one collision guard.
#[derive(Parser)]
#[command(
    name = "tautline",
    version,
    after_help = "Exit status: 0 success, 1 a goal was not reached or a requirement was missed, 2 bad input."
)]
struct App {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Drive courses, or trips on a map, in closed loop, as fast as the machine can
    Sim(super::sim::Args),
    /// Search the planner's weights for the least time that meets your requirements
    Tune(super::tune::Args),
    /// Run the controller over a rosbag, and compare it with what the robot did
    Replay(super::replay::Args),
    /// Find a base's delay, lag, limits, dead band and slip from bags or traces
    Identify(super::identify::Args),
    /// Say what a parameter file comes to
    Check(super::check::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(super::manual::CompletionsArgs),
    /// Print the manual page
    Manual(super::manual::ManualArgs),
}

/// Runs `tautline` with the arguments of this process.
pub fn main() -> ExitCode {
    terminal::show_warnings();
    let result = match App::parse().command {
        Command::Sim(args) => super::sim::run(&args),
        Command::Tune(args) => super::tune::run(&args),
        Command::Replay(args) => super::replay::run(&args),
        Command::Identify(args) => super::identify::run(&args),
        Command::Check(args) => super::check::run(&args),
        Command::Completions(args) => super::manual::completions(&args, App::command()),
        Command::Manual(args) => super::manual::manual(&args, App::command()),
    };
    result.unwrap_or_else(|failure| {
        terminal::remark(format_args!("error: {failure}"));
        ExitCode::from(2)
    })
}
