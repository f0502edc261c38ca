//! The behaviours in the order of their priority.

use super::follow_route::FollowRoute;
use super::interface::{Behaviour, Reflex};
use super::leave_contact::LeaveContact;
use super::swerve::Swerve;
use super::turn_on_spot::TurnOnSpot;
use super::{Move, Outcome, Proposal, ReasonKind, stop, track};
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
            Box::new(Reflex(stop::idle)),
            Box::<LeaveContact>::default(),
            Box::<Swerve>::default(),
            Box::new(Reflex(stop::stop)),
            Box::new(Reflex(track::manoeuvre)),
            Box::new(Reflex(track::turn_to_goal)),
            Box::new(Reflex(track::dock)),
            Box::new(Reflex(track::track_plan)),
            Box::<TurnOnSpot>::default(),
            Box::new(FollowRoute::new(params)),
        ];
        Self { list, source: None }
    }

    pub fn set_planner(&mut self, planner: Box<dyn Planner>) {
        self.list.pop();
        self.list.push(Box::new(FollowRoute::by(planner)));
    }

    pub fn begin_cycle(&mut self) {
        self.source = None;
    }

    /// The first proposal of the behaviours that have not been asked in this cycle.
    pub fn next_proposal<'a>(&'a mut self, context: &Context<'a>) -> Proposal<'a> {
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
        self.list.iter_mut().for_each(|each| each.interrupt());
    }

    pub fn set_params(&mut self, params: &Params) {
        self.list.iter_mut().for_each(|each| each.set_params(params));
    }

    fn planner(&self) -> Option<&dyn Planner> {
        self.list[self.source?.0].planner()
    }

    pub fn trajectory(&self, context: &Context) -> Vec<Pose> {
        let arc = |target| DRAWN_AT.map(|time| context.pose.advanced(context.limits.clamp(target), time)).to_vec();
        match (self.planner(), self.source.and_then(|(_, target)| target)) {
            (Some(planner), _) => planner.trajectory(context),
            (None, Some(target)) if context.route.poses.len() > 2 && target.speed() > 0.0 => {
                context.route.poses.clone()
            }
            (None, target) => target.map(arc).unwrap_or_default(),
        }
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
