//! The planners whose files are read.

use super::rules::{self, Rule};
use super::vocabulary::{self, Vocabulary, why_idle};
use crate::params::Declaration;

/// The namespaces of ROS 1's local planners.
pub(in crate::io::param_files) const ROS1_PLANNERS: [&str; 4] =
    ["TebLocalPlannerROS", "DWAPlannerROS", "TrajectoryPlannerROS", "DWBLocalPlanner"];

/// So many names that only a peer has show that settings were written for it.
const TELLING_NAMES: usize = 3;

/// The planner that a controller's settings were written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::io::param_files) enum Peer {
    Tautline,
    Teb,
    Dwb,
    Dwa,
    Rollout,
    Mppi,
    Rpp,
    Graceful,
}

impl Peer {
    /// All but Tautline.
    pub const ALL: [Self; 7] = [Self::Dwb, Self::Teb, Self::Dwa, Self::Mppi, Self::Rpp, Self::Rollout, Self::Graceful];

    /// The planner whose own class this is.
    pub fn of_class(class: &str) -> Option<Self> {
        let name = class.trim().rsplit([':', '/']).next()?;
        let classes = [
            ("TebLocalPlannerROS", Self::Teb),
            ("DWBLocalPlanner", Self::Dwb),
            ("DWAPlannerROS", Self::Dwa),
            ("TrajectoryPlannerROS", Self::Rollout),
            ("MPPIController", Self::Mppi),
            ("RegulatedPurePursuitController", Self::Rpp),
            ("GracefulController", Self::Graceful),
        ];
        let own = class.trim().starts_with("tautline").then_some(Self::Tautline);
        own.or_else(|| classes.into_iter().find(|&(known, _)| known == name).map(|(_, peer)| peer))
    }

    /// The planner that a plugin's class names, or that it seems to be derived from.
    pub fn of_plugin(class: &str) -> Option<Self> {
        let marks = [
            ("tautline", Self::Tautline),
            ("teblocalplanner", Self::Teb),
            ("teb_local_planner", Self::Teb),
            ("dwb", Self::Dwb),
            ("dwaplanner", Self::Dwa),
            ("trajectoryplannerros", Self::Rollout),
            ("mppi", Self::Mppi),
            ("purepursuit", Self::Rpp),
            ("pure_pursuit", Self::Rpp),
            ("graceful", Self::Graceful),
        ];
        let class = class.to_lowercase();
        marks.into_iter().find(|(mark, _)| class.contains(mark)).map(|(_, peer)| peer)
    }

    /// The planner that most of these names belong to. It tells when only the `plugin` line of a file was changed.
    pub fn of_names(names: &[&str]) -> Self {
        let foreign: Vec<&str> = names.iter().copied().filter(|name| Declaration::find(name).is_none()).collect();
        let votes = |peer: &Self| foreign.iter().filter(|name| peer.knows(name)).count();
        Self::ALL
            .into_iter()
            .rev()
            .max_by_key(votes)
            .filter(|peer| votes(peer) >= TELLING_NAMES)
            .unwrap_or(Self::Tautline)
    }

    pub fn knows(self, name: &str) -> bool {
        self.rules().iter().any(|rule| rule.matches(name)) || why_idle(self.vocabulary(), name).is_some()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tautline => "Tautline",
            Self::Teb => "teb_local_planner",
            Self::Dwb => "DWB",
            Self::Dwa => "dwa_local_planner",
            Self::Rollout => "base_local_planner",
            Self::Mppi => "MPPI",
            Self::Rpp => "Regulated Pure Pursuit",
            Self::Graceful => "the graceful controller",
        }
    }

    /// Its parameters that have a counterpart here.
    pub fn rules(self) -> &'static [Rule] {
        match self {
            Self::Tautline => &[],
            Self::Teb => rules::TEB,
            Self::Dwb => rules::DWB,
            Self::Dwa => rules::DWA,
            Self::Rollout => rules::ROLLOUT,
            Self::Mppi => rules::MPPI,
            Self::Rpp => rules::RPP,
            Self::Graceful => rules::GRACEFUL,
        }
    }

    /// Its parameters that do nothing here.
    pub fn vocabulary(self) -> Vocabulary {
        match self {
            Self::Tautline => &[],
            Self::Teb => vocabulary::TEB,
            Self::Dwb => vocabulary::DWB,
            Self::Dwa => vocabulary::DWA,
            Self::Rollout => vocabulary::ROLLOUT,
            Self::Mppi => vocabulary::MPPI,
            Self::Rpp => vocabulary::RPP,
            Self::Graceful => vocabulary::GRACEFUL,
        }
    }
}
