//! What `replay` and `identify` share: opening a bag, and naming its topics.

use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::failure::Failure;
use super::terminal::progress_bar;
use crate::io::bag::{Bag, Role};

const PROGRESS_STEPS: f64 = 1000.0;

#[derive(clap::Args)]
pub(super) struct TopicFlags {
    /// Choose the topic of odom, cmd_vel, plan, costmap, scan, map or another input, or `none`. With plan:=none the recorded track is the plan (repeatable)
    #[arg(long = "topic", value_name = "INPUT:=TOPIC", value_parser = topic)]
    pub named: Vec<(Role, Option<String>)>,
}

fn topic(text: &str) -> Result<(Role, Option<String>), String> {
    let (input, topic) = text.split_once(":=").ok_or("it must have the form INPUT:=TOPIC, as in odom:=/wheel/odom")?;
    let role = Role::all()
        .find(|role| role.name() == input)
        .ok_or_else(|| format!("the inputs are {}", Role::all().map(Role::name).collect::<Vec<_>>().join(", ")))?;
    Ok((role, (topic != "none").then(|| topic.into())))
}

pub(super) fn open(path: &Path) -> Result<Bag, Failure> {
    let style = ProgressStyle::with_template("{spinner} looking through the bag: {human_pos} messages")?;
    let spinner = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let bag = Bag::open(path, &mut || spinner.inc(1))?;
    drop(spinner);
    bag.warnings().iter().for_each(|warning| log::warn!("{warning}"));
    Ok(bag)
}

/// Shows how far through a bag a pass is, from 0 to 1, until it is dropped.
pub(super) fn progress() -> impl Fn(f64) {
    let bar = progress_bar(PROGRESS_STEPS as u64, "bag");
    move |share| bar.set_position((share * PROGRESS_STEPS) as u64)
}
