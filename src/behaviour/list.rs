//! The behaviours in the order of their priority.

use super::dock::Dock;
use super::follow_route::FollowRoute;
use super::get_unstuck::GetUnstuck;
use super::idle::Idle;
use super::interface::Behaviour;
use super::leave_contact::LeaveContact;
use super::stop::Stop;
use super::swerve::Swerve;
use super::track_plan::TrackPlan;
use super::turn_on_spot::TurnOnSpot;
use super::turn_to_goal::TurnToGoal;
use super::{Move, Outcome, Proposal, ReasonKind};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::planner::{Candidate, Planner, Verdict};
use crate::route::Context;

/// A proposal with no trajectory of its own is drawn as its arc, at these times in seconds.
const DRAWN_AT: [f64; 5] = [0.0, 0.1, 0.2, 0.3, 0.4];

#[derive(Debug)]
pub(crate) struct Behaviours {
    list: Vec<Box<dyn Behaviour>>,
    /// Which made this cycle's latest proposal, and the velocity that it aims for.
    source: Option<(usize, Option<Twist>)>,
}

impl Behaviours {
    pub fn new(params: &Params) -> Self {
        let list: Vec<Box<dyn Behaviour>> = vec![
            Box::new(Idle),
            Box::<LeaveContact>::default(),
            Box::<Swerve>::default(),
            Box::new(Stop),
            Box::<GetUnstuck>::default(),
            Box::new(TurnToGoal),
            Box::new(Dock),
            Box::new(TrackPlan::new()),
            Box::<TurnOnSpot>::default(),
            Box::new(FollowRoute::new(params)),
        ];
        Self { list, source: None }
    }

    pub fn begin_cycle(&mut self) {
        self.source = None;
    }

    /// The first proposal of the behaviours that have not been asked in this cycle.
    pub fn next_proposal(&mut self, context: &Context) -> Proposal<'_> {
        let mut unasked = self.list.iter_mut().enumerate().skip(self.source.map_or(0, |(index, _)| index + 1));
        let Some((index, proposal)) = unasked.find_map(|(index, each)| Some((index, each.propose(context)?))) else {
            return Proposal::brake(ReasonKind::NoTrajectory);
        };
        self.source = Some((index, if let Move::Towards(target, _) = proposal.motion { Some(target) } else { None }));
        proposal
    }

    /// Ends the cycle, in which the latest proposal was taken.
    pub fn review(&mut self, context: &Context, outcome: &Outcome) {
        let Some((source, _)) = self.source else { return };
        self.list[source + 1..].iter_mut().for_each(|each| each.interrupt());
        self.list.iter_mut().enumerate().for_each(|(index, each)| each.review(context, outcome, index == source));
    }

    pub fn reset(&mut self) {
        self.list.iter_mut().for_each(|each| each.reset());
    }

    pub fn set_params(&mut self, params: &Params) {
        self.list.iter_mut().for_each(|each| each.set_params(params));
    }

    /// Whether there is no way on from here.
    pub fn is_trapped(&self) -> bool {
        self.list.iter().any(|each| each.is_trapped())
    }

    fn planner(&self) -> Option<&dyn Planner> {
        self.list[self.source?.0].planner()
    }

    pub fn trajectory(&self, context: &Context) -> Vec<Pose> {
        let Some((index, target)) = self.source else { return Vec::new() };
        let arc = |target| DRAWN_AT.map(|time| context.pose.advanced(context.limits.clamp(target), time)).to_vec();
        let planned = self.planner().map(|planner| planner.trajectory(context));
        planned.or_else(|| self.list[index].trajectory()).or_else(|| target.map(arc)).unwrap_or_default()
    }

    pub fn costs(&self, context: &Context) -> Vec<(&'static str, f64)> {
        self.planner().map_or_else(Vec::new, |planner| planner.costs(context))
    }

    pub fn candidates(&self, context: &Context) -> Vec<Candidate> {
        if let Some(planner) = self.planner() {
            return planner.candidates(context);
        }
        let poses = self.trajectory(context);
        if poses.is_empty() { Vec::new() } else { vec![Candidate { poses, cost: 0.0, verdict: Verdict::Chosen }] }
    }
}
