//! `tautline completions` and `tautline manual`, both made from the declarations of the commands.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;

use super::failure::Failure;
use super::terminal::say;
use crate::io::destination::Destination;

#[derive(Debug, clap::Args)]
#[command(after_help = "For bash: source <(tautline completions bash)")]
pub(super) struct CompletionsArgs {
    /// The shell to complete for
    shell: Shell,
}

#[derive(Debug, clap::Args)]
#[command(after_help = "To read it: tautline manual | man -l -")]
pub(super) struct ManualArgs {
    /// Write a page for each command into DIR, such as ~/.local/share/man/man1
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(super) fn completions(args: &CompletionsArgs, mut app: Command) -> Result<ExitCode, Failure> {
    let (name, mut script) = (app.get_name().to_owned(), Vec::new());
    clap_complete::generate(args.shell, &mut app, name, &mut script);
    say(String::from_utf8(script)?.trim_end())?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn manual(args: &ManualArgs, app: Command) -> Result<ExitCode, Failure> {
    match &args.out {
        Some(folder) => {
            let mut app = app.disable_help_subcommand(true);
            app.build();
            std::iter::once(&app).chain(app.get_subcommands()).try_for_each(|command| save_page(command, folder))?;
        }
        None => say(whole_manual(app)?.trim_end())?,
    }
    Ok(ExitCode::SUCCESS)
}

fn save_page(command: &Command, folder: &Path) -> Result<(), Failure> {
    let (man, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
    man.render(&mut page)?;
    let is_ours = |start: &str| start.contains(".TH tautline");
    Ok(Destination::new(&folder.join(man.get_filename()), "a manual page of Tautline's", is_ours)?.write([page])?)
}

/// One page that has the flags of every command.
fn whole_manual(app: Command) -> Result<String, Failure> {
    let (mut app, mut page) = (app.disable_help_subcommand(true), Vec::new());
    app.build();
    clap_mangen::Man::new(app.clone()).render(&mut page)?;
    let mut page = String::from_utf8(page)?;
    for command in app.get_subcommands() {
        let (man, mut section) = (clap_mangen::Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut section)?;
        man.render_options_section(&mut section)?;
        let section = String::from_utf8(section)?.replace(".SH ", ".SS ");
        page += &format!(".SH \"TAUTLINE {}\"\n{section}", command.get_name().to_uppercase());
    }
    Ok(page)
}
