//! Driving one course, with its progress.

use indicatif::ProgressBar;

use super::outputs::Outputs;
use super::tasks::Job;
use crate::geometry::Pose;
use crate::tools::cli::{Failure, terminal};
use crate::tools::sim::{Clock, Cycle, Episode, Event, Summary};

/// What a course counts for on the progress bar.
pub(super) const TICKS: u64 = 1000;

pub(super) fn drive(
    job: &Job,
    explain: bool,
    clock: Clock,
    bar: &ProgressBar,
    outputs: &mut Outputs,
) -> Result<Summary, Failure> {
    let mut progress = Progress { bar, longest: 0.0, shown: 0 };
    let summary = Episode::new(&job.course, &job.params, &job.plan, clock)?.run(|event| {
        if let Event::Cycle(cycle) = &event {
            progress.show(cycle.decision.distance_to_goal);
            if explain {
                terminal::remark(explanation(&job.course.name, cycle));
            }
        }
        outputs.add(event)
    })?;
    bar.inc(TICKS - progress.shown);
    Ok(summary)
}

/// One course's share of the progress bar.
struct Progress<'a> {
    bar: &'a ProgressBar,
    longest: f64,
    shown: u64,
}

impl Progress<'_> {
    fn show(&mut self, distance_to_goal: f64) {
        self.longest = self.longest.max(distance_to_goal);
        let ticks = ((1.0 - distance_to_goal / self.longest) * TICKS as f64) as u64;
        if (self.shown + 1..=TICKS).contains(&ticks) {
            self.bar.inc(ticks - self.shown);
            self.shown = ticks;
        }
    }
}

fn explanation(name: &str, cycle: &Cycle) -> String {
    let Cycle { snapshot, decision, cpu_us, .. } = cycle;
    let pose = snapshot.scene.as_ref().map_or(Pose::new(f64::NAN, f64::NAN, f64::NAN), |scene| scene.input.pose);
    let (time, command, state) = (snapshot.time.seconds(), decision.command, decision.state.name());
    let clearance = decision.clearance.map_or("    ?".into(), |clearance| format!("{clearance:.3}"));
    format!(
        "{name} {time:6.2} s  at {:7.3} {:7.3} {:6.3}  cmd {:6.3} {:6.3} {:6.3}  clear {clearance} {cpu_us:5.0} µs  {state}: {}",
        pose.x, pose.y, pose.yaw, command.vx, command.vy, command.wz, decision.reason
    )
}
