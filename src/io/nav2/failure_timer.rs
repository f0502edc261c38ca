//! When an action goal that is getting nowhere is aborted, and with which code.

use crate::params::Params;

/// A goal whose frame TF has never connected is given up sooner than one whose TF went stale, s.
const UNKNOWN_FRAME: f64 = 2.0;

/// Nav2's error codes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "ros"), expect(dead_code, reason = "some only the node gives"))]
pub(crate) enum Code {
    None = 0,
    Unknown = 100,
    InvalidController = 101,
    TfError = 102,
    InvalidPath = 103,
    PatienceExceeded = 104,
    FailedToMakeProgress = 105,
    NoValidControl = 106,
    ControllerTimedOut = 107,
}

/// What keeps the robot from driving.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trouble {
    Blocked,
    Tf,
    /// Another input is missing or stale.
    Input,
    #[cfg(feature = "ros")]
    Overrun,
    #[cfg(feature = "ros")]
    Panic,
}

/// It counts cycles, so that a jump of the clock does not use it up.
#[derive(Debug, Default)]
pub(crate) struct FailureTimer {
    blocked: f64,
    waited: f64,
    located: bool,
}

impl FailureTimer {
    /// Nav2 replaces the goal every second, so a new goal does not start the count again.
    pub fn note_new_goal(&mut self) {
        self.located = false;
    }

    /// A blocked robot gets its time afresh after a recovery. An input that is still missing does not, or Nav2's
    /// progress checker would end each try first, and the cause would never be given.
    pub fn note_recovery(&mut self) {
        self.blocked = 0.0;
    }

    /// Takes in one cycle, and gives the code to abort with once the time allowed is over.
    ///
    /// When its planner fails, Nav2's stock behaviour tree empties its path and plans again. Were the controller to give
    /// up meanwhile, it would be sent the empty path, for which there is no recovery. So `under_nav2`, a blocked robot
    /// waits for `blocked_patience` before `failure_tolerance` begins.
    pub fn count(&mut self, trouble: Option<Trouble>, params: &Params, under_nav2: bool) -> Option<Code> {
        let (period, server) = (params.robot.controller_frequency.recip(), &params.server);
        let (blocked, waiting) = (trouble == Some(Trouble::Blocked), trouble.is_some_and(|it| it != Trouble::Blocked));
        self.blocked = if blocked { self.blocked + period } else { 0.0 };
        self.waited = if waiting { self.waited + period } else { 0.0 };
        self.located |= !waiting;
        let overdue = self.blocked - if under_nav2 { server.blocked_patience } else { 0.0 };
        let (spent, allowed, code) = match trouble? {
            Trouble::Blocked if server.failure_tolerance < 0.0 => return None,
            Trouble::Blocked if server.failure_tolerance == 0.0 => (overdue, 0.0, Code::NoValidControl),
            Trouble::Blocked => (overdue, server.failure_tolerance, Code::PatienceExceeded),
            Trouble::Tf if !self.located => (self.waited, server.input_patience.min(UNKNOWN_FRAME), Code::TfError),
            Trouble::Tf => (self.waited, server.input_patience, Code::TfError),
            Trouble::Input => (self.waited, server.input_patience, Code::ControllerTimedOut),
            #[cfg(feature = "ros")]
            Trouble::Overrun => (self.waited, server.input_patience, Code::ControllerTimedOut),
            #[cfg(feature = "ros")]
            Trouble::Panic => (self.waited, server.input_patience, Code::Unknown),
        };
        (spent > allowed).then_some(code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After how many seconds of `trouble` the goal is aborted, and how.
    fn end(timer: &mut FailureTimer, trouble: Trouble, params: &Params) -> Option<(f64, Code)> {
        (1..1000)
            .find_map(|cycle| Some(((f64::from(cycle) / 20.0).round(), timer.count(Some(trouble), params, false)?)))
    }

    #[test]
    fn failure_tolerance_has_nav2s_three_meanings() {
        let ends = [-1.0, 0.0, 3.0].map(|tolerance| {
            let mut params = Params::default();
            params.server.failure_tolerance = tolerance;
            end(&mut FailureTimer::default(), Trouble::Blocked, &params)
        });
        assert_eq!(ends, [None, Some((0.0, Code::NoValidControl)), Some((3.0, Code::PatienceExceeded))]);
    }

    #[test]
    fn stale_tf_is_waited_for_longer_than_an_unknown_frame() {
        let (mut timer, params) = (FailureTimer::default(), Params::default());
        assert_eq!(end(&mut timer, Trouble::Tf, &params), Some((2.0, Code::TfError)));
        timer.count(None, &params, false);
        assert_eq!(end(&mut timer, Trouble::Tf, &params), Some((10.0, Code::TfError)));
    }
}
