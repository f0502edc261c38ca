//! The program `tautline-node`: its options, its start and its exit status.

use std::os::unix::process::CommandExt;
use std::panic;
use std::process::{Command, ExitCode};

use clap::Parser;
use r2r::{Context, Node};

use crate::error::InputError;
use crate::io::ros::arguments::Arguments;
use crate::io::ros::intake::Intake;
use crate::io::ros::{Failure, logger, node, panic_text};
use crate::tools::ros_base;
use crate::tools::sim::Course;

/// A ROS 2 local controller, by DWA or TEB, that can stand in for Nav2's controller_server.
#[derive(Parser)]
#[command(
    name = "tautline-node",
    version,
    override_usage = "tautline-node [OPTIONS] [--ros-args --params-file FILE -p NAME:=VALUE -r FROM:=TO ...]"
)]
struct CommandLine {
    #[command(flatten)]
    base: ros_base::Options,
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    run().unwrap_or_else(|failure| {
        eprintln!("error: {failure}");
        ExitCode::from(2)
    })
}

fn run() -> Result<ExitCode, Failure> {
    let words = std::env::args_os().map(|word| word.into_string());
    let words: Result<Vec<_>, _> = words.collect();
    let arguments = Arguments::sort(words.map_err(|word| InputError(format!("the argument {word:?} is not UTF-8")))?)?;
    let options = CommandLine::parse_from(&arguments.own);
    let name = if options.base.course.is_some() { "simulated_base" } else { "controller_server" };
    if let Some([program, words @ ..]) = arguments.rewritten(name).as_deref() {
        return Err(Command::new(std::env::current_exe()?).arg0(program).args(words).exec().into());
    }

    let mut node = Node::create(context()?, name, "")?;
    logger::install(&mut node)?;
    match &options.base.course {
        None => {
            let setup = arguments.load(&node.fully_qualified_name()?)?;
            node::run(Intake::new(node), setup, &arguments)
        }
        // The base is the robot that the controller's parameters describe.
        Some(course) => {
            let setup = arguments.load(&format!("{}/controller_server", node.namespace()?.trim_end_matches('/')))?;
            ros_base::run(Intake::new(node), setup, &Course::load(course)?, &options.base)
        }
    }
}

/// r2r panics where rcl refuses an argument, and this makes an error of that.
fn context() -> Result<Context, Failure> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let context = panic::catch_unwind(Context::create);
    panic::set_hook(hook);
    let refusal = |payload| InputError(format!("ROS 2 did not start: {}", panic_text(payload)));
    Ok(context.map_err(refusal)??)
}
