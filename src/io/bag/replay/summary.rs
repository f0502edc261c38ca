//! What a replay comes to: the object of `--json`, which also displays as text.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::Cycle;
use crate::controller::{ReasonKind, State};
use crate::params::Params;

/// The recorded robot is turning above this rate, rad/s.
const TURNING: f64 = 0.3;
/// No more moments of one kind are listed, so that memory does not grow with the bag. All are counted.
const MOST_MOMENTS: usize = 1000;
/// Nor are more than this many printed as text.
const MOST_PRINTED: usize = 10;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub bag: String,
    planner: &'static str,
    /// Always true: the commands did not move the robot.
    open_loop: bool,
    pub topics: BTreeMap<&'static str, String>,
    pub cycles: u64,
    from_s: f64,
    to_s: f64,
    /// The cycles in each state.
    states: BTreeMap<&'static str, u64>,
    min_clearance_m: Option<f64>,
    min_clearance_at_s: Option<f64>,
    /// Over the cycles in which the controller had a plan and its inputs, and the recorded robot had a command.
    compared_cycles: u64,
    vx_difference: Difference,
    wz_difference: Difference,
    /// The cycles in which the recorded robot was told to turn, and those of them in which we turn the same way.
    turning_cycles: u64,
    same_turn_cycles: u64,
    /// When the guard held back our planner's command.
    guard_braking: Moments,
    /// When the guard would not have let the recorded command pass.
    guard_against_recorded: Moments,
    /// When an input was missing or stale.
    waiting: Moments,
    pub warnings: Vec<String>,
}

/// Between our command and the recorded one.
#[derive(Debug, Default, Serialize)]
struct Difference {
    mean: Option<f64>,
    max: Option<f64>,
    max_at_s: Option<f64>,
}

impl Difference {
    /// Adds the `count`th difference.
    fn add(&mut self, time: f64, difference: f64, count: u64) {
        let mean = self.mean.get_or_insert(0.0);
        *mean += (difference.abs() - *mean) / count as f64;
        if self.max.is_none_or(|max| difference.abs() > max) {
            (self.max, self.max_at_s) = (Some(difference.abs()), Some(time));
        }
    }
}

/// The runs of cycles in which something held.
#[derive(Debug, Default, Serialize)]
struct Moments {
    count: u64,
    moments: Vec<Moment>,
    #[serde(skip)]
    ongoing: bool,
}

#[derive(Debug, Serialize)]
struct Moment {
    from_s: f64,
    to_s: f64,
    /// That of its last cycle.
    reason: String,
}

impl Moments {
    fn add(&mut self, time: f64, reason: Option<impl fmt::Display>) {
        let begins = !std::mem::replace(&mut self.ongoing, reason.is_some());
        let Some(reason) = reason else { return };
        self.count += u64::from(begins);
        if self.count <= MOST_MOMENTS as u64 {
            let from_s = if begins { time } else { self.moments.pop().map_or(time, |moment| moment.from_s) };
            self.moments.push(Moment { from_s, to_s: time, reason: reason.to_string() });
        }
    }

    fn print(&self, f: &mut fmt::Formatter<'_>, what: &str) -> fmt::Result {
        match self.count {
            0 => writeln!(f, "{what}: never")?,
            1 => writeln!(f, "{what}: once")?,
            count => writeln!(f, "{what}: {count} times")?,
        }
        for Moment { from_s, to_s, reason } in self.moments.iter().take(MOST_PRINTED) {
            writeln!(f, "  {from_s:.2} to {to_s:.2} s: {}", reason.replace(char::is_control, "\u{fffd}"))?;
        }
        if self.moments.len() > MOST_PRINTED {
            writeln!(f, "  and more, which --json and --report show")?;
        }
        Ok(())
    }
}

/// What the guard has against the recorded command.
fn objection(cycle: &Cycle) -> Option<String> {
    let (robot, mut recorded) = (&cycle.controller.params().robot, cycle.recorded?);
    if robot.cmd_angle_instead_rotvel {
        recorded.wz = recorded.vx * recorded.wz.tan() / robot.wheelbase;
    }
    // Our own command has passed with the planner's trajectory to brake along, which a recorded one lacks.
    let is_other = cycle.recorded != Some(cycle.decision.command);
    let input = &cycle.snapshot.scene.as_ref().ok().filter(|_| is_other)?.input;
    cycle.controller.vet(input, recorded).map(|hazard| format!("the robot could not have stopped short of {hazard}"))
}

impl Summary {
    pub fn new(bag: String, topics: BTreeMap<&'static str, String>, params: &Params) -> Self {
        Self { bag, planner: params.robot.planner.word(), open_loop: true, topics, ..Self::default() }
    }

    pub fn add(&mut self, cycle: &Cycle) {
        let Cycle { time, decision, snapshot, .. } = *cycle;
        if self.cycles == 0 {
            self.from_s = time;
        }
        (self.cycles, self.to_s) = (self.cycles + 1, time);
        *self.states.entry(decision.state.name()).or_default() += 1;
        if decision.clearance.is_some_and(|clearance| self.min_clearance_m.is_none_or(|least| clearance < least)) {
            (self.min_clearance_m, self.min_clearance_at_s) = (decision.clearance, Some(time));
        }
        let guarded = matches!(decision.reason.0, ReasonKind::GuardBraking(_) | ReasonKind::SlowedByGuard);
        self.guard_braking.add(time, guarded.then_some(&decision.reason));
        self.waiting.add(time, snapshot.wait().filter(|_| snapshot.plan.is_some()));
        self.guard_against_recorded.add(time, objection(cycle));
        let Some(recorded) = cycle.recorded else { return };
        if recorded.wz.abs() > TURNING {
            self.turning_cycles += 1;
            self.same_turn_cycles += u64::from(recorded.wz * decision.command.wz > 0.0);
        }
        if !matches!(decision.state, State::Idle | State::Waiting) {
            self.compared_cycles += 1;
            self.vx_difference.add(time, decision.command.vx - recorded.vx, self.compared_cycles);
            self.wz_difference.add(time, decision.command.wz - recorded.wz, self.compared_cycles);
        }
    }

    fn print_comparison(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.compared_cycles == 0 {
            return writeln!(f, "No recorded command falls in a cycle that had a plan and its inputs.");
        }
        writeln!(f, "Against the recorded commands, over {} cycles:", self.compared_cycles)?;
        for (name, unit, difference) in
            [("speed", "m/s", &self.vx_difference), ("turn rate", "rad/s", &self.wz_difference)]
        {
            let [mean, max, time] =
                [difference.mean, difference.max, difference.max_at_s].map(Option::unwrap_or_default);
            writeln!(f, "  the {name} differs by {mean:.2} {unit} on average, and most at {time:.2} s, by {max:.2}")?;
        }
        if self.turning_cycles > 0 {
            let (turning, share) = (self.turning_cycles, 100 * self.same_turn_cycles / self.turning_cycles);
            writeln!(
                f,
                "  it turns the same way in {share}% of the {turning} cycles with a turn of over {TURNING} rad/s"
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bag, planner, cycles, from_s, to_s, .. } = self;
        let states: Vec<_> = self.states.iter().map(|(state, cycles)| format!("{cycles} {state}")).collect();
        let topics: Vec<_> = self.topics.iter().map(|(role, topic)| format!("{role}:={topic}")).collect();
        writeln!(f, "{bag}: {cycles} cycles of {planner} from {from_s:.2} to {to_s:.2} s ({})", states.join(", "))?;
        writeln!(f, "Topics: {}", topics.join(" "))?;
        self.print_comparison(f)?;
        match self.min_clearance_m.zip(self.min_clearance_at_s) {
            Some((1.0.., _)) => writeln!(f, "Least clearance: 1 m or more")?,
            Some((least, time)) => writeln!(f, "Least clearance: {least:.2} m, at {time:.2} s")?,
            None => writeln!(f, "Least clearance: not known")?,
        }
        self.guard_against_recorded.print(f, "The guard would have braked in place of the recorded command")?;
        self.guard_braking.print(f, &format!("The guard would have braked in place of {planner}'s command"))?;
        self.waiting.print(f, "An input was missing or stale")?;
        write!(f, "A replay is open loop: the robot moves as it was recorded, whatever these commands say.")
    }
}
