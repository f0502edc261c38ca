//! What a replay comes to: the object of `--json`, which also displays as text.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::caveats;
use super::choice::Choice;
use super::cycle::Cycle;
use super::moments::Moments;
use super::odometry::OdometrySurvey;
use super::role::Role;
use crate::behaviour::ReasonKind;
use crate::controller::State;
use crate::io::bag::read::Bag;
use crate::io::inputs::Wait;
use crate::params::Params;

/// The recorded robot is turning above this rate, rad/s.
const TURNING: f64 = 0.3;
/// A recorded speed this many times the limit shows that the parameters are not the robot's.
const FASTER: f64 = 1.1;

#[derive(Debug, Default, Serialize)]
pub(crate) struct Summary {
    /// What stands in for things that the bag or the parameters lack.
    assumed: Vec<String>,
    /// What the figures below say nothing of.
    not_judged: Vec<String>,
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
    warnings: Vec<String>,
    #[serde(skip)]
    has_obstacles: bool,
    #[serde(skip)]
    fastest_command: f64,
    #[serde(skip)]
    cycles_with_plan: u64,
    /// The cycles that lacked an input: all of them, those of the present run, and those of the longest with its cause.
    #[serde(skip)]
    waited: u64,
    #[serde(skip)]
    present_wait: u64,
    #[serde(skip)]
    longest_wait: Option<(u64, Wait)>,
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

impl Summary {
    /// `assumed` is what the parameters assume.
    pub fn new(
        bag: &Bag,
        choice: &Choice,
        odometry: &OdometrySurvey,
        params: &Params,
        mut assumed: Vec<String>,
    ) -> Self {
        assumed.extend(caveats::assumed(bag, choice, odometry));
        Self {
            assumed,
            not_judged: caveats::beyond_the_bag(choice),
            bag: bag.name(),
            planner: params.robot.planner.word(),
            open_loop: true,
            topics: choice.names(bag),
            has_obstacles: choice.has_obstacles(),
            ..Self::default()
        }
    }

    /// Adds what is known only once all cycles are in.
    pub fn finish(&mut self, bag: &Bag, params: &Params) {
        self.warnings = bag.warnings().into();
        let (fastest, limit) = (self.fastest_command, params.robot.max_vel_x);
        if fastest > FASTER * limit {
            self.assumed.push(format!(
                "max_vel_x is {limit} m/s, but the recorded robot was told up to {fastest:.2}, so the speeds must differ."
            ));
        }
        let waited =
            self.longest_wait.as_ref().and_then(|(_, wait)| caveats::long_wait(self.waited, self.cycles, wait));
        self.not_judged.extend(waited);
        if self.cycles_with_plan == 0 {
            self.not_judged
                .push("The planner: no plan holds in this part. Give --topic plan:=none to follow the track".into());
        }
        if self.topics.contains_key(Role::Command.name())
            && self.has_obstacles
            && self.guard_against_recorded.judged_cycles == 0
        {
            self.not_judged.push("The recorded commands: none falls in a cycle that had its inputs.".into());
        }
    }

    fn note_wait(&mut self, wait: Option<&Wait>) {
        self.waited += u64::from(wait.is_some());
        self.present_wait = if wait.is_some() { self.present_wait + 1 } else { 0 };
        if let Some(wait) =
            wait.filter(|_| self.longest_wait.as_ref().is_none_or(|(most, _)| self.present_wait > *most))
        {
            self.longest_wait = Some((self.present_wait, wait.clone()));
        }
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
        let (has_plan, can_judge) = (snapshot.plan.is_some(), self.has_obstacles && snapshot.scene.is_ok());
        self.cycles_with_plan += u64::from(has_plan);
        self.note_wait(snapshot.wait());
        self.guard_braking.add(time, can_judge && has_plan, guarded.then_some(&decision.reason));
        self.waiting.add(time, has_plan, snapshot.wait());
        let objection = cycle.objection.map(|hazard| format!("the robot could not have stopped short of {hazard}"));
        self.guard_against_recorded.add(time, can_judge && cycle.recorded.is_some(), objection);
        let Some(recorded) = cycle.recorded else { return };
        self.fastest_command = self.fastest_command.max(recorded.vx);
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
            return writeln!(
                f,
                "Against the recorded commands: not judged, since no cycle had one along with a plan and its inputs"
            );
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
        for (heading, caveats) in [("Assumed:", &self.assumed), ("Not judged:", &self.not_judged)] {
            caveats.first().map_or(Ok(()), |_| writeln!(f, "{heading}"))?;
            caveats.iter().try_for_each(|it| writeln!(f, "  {}", it.replace(char::is_control, "\u{fffd}")))?;
        }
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
