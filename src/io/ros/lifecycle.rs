//! The lifecycle services, through which Nav2's manager starts and stops the node.

use r2r::QosProfile;
use r2r::lifecycle_msgs::msg::{Transition, TransitionDescription, TransitionEvent};
use r2r::lifecycle_msgs::srv::{ChangeState, GetAvailableStates, GetAvailableTransitions, GetState};

use super::intake::{Intake, publish};
use super::phase::Phase;
use super::server::Server;
use super::shared::Shared;

struct Edge {
    id: u8,
    label: &'static str,
    from: Phase,
    to: Phase,
}

const CONFIGURE: u8 = 1;
static EDGES: [Edge; 7] = [
    Edge { id: CONFIGURE, label: "configure", from: Phase::Unconfigured, to: Phase::Inactive },
    Edge { id: 2, label: "cleanup", from: Phase::Inactive, to: Phase::Unconfigured },
    Edge { id: 3, label: "activate", from: Phase::Inactive, to: Phase::Active },
    Edge { id: 4, label: "deactivate", from: Phase::Active, to: Phase::Inactive },
    Edge { id: 5, label: "shutdown", from: Phase::Unconfigured, to: Phase::Finalized },
    Edge { id: 6, label: "shutdown", from: Phase::Inactive, to: Phase::Finalized },
    Edge { id: 7, label: "shutdown", from: Phase::Active, to: Phase::Finalized },
];

impl Edge {
    fn transition(&self) -> Transition {
        Transition { id: self.id, label: self.label.into() }
    }

    fn description(&self) -> TransitionDescription {
        let (start_state, goal_state) = (self.from.message(), self.to.message());
        TransitionDescription { transition: self.transition(), start_state, goal_state }
    }
}

pub(crate) fn offer(intake: &mut Intake, shared: &Shared) -> r2r::Result<()> {
    let events = intake.node.create_publisher("~/transition_event", QosProfile::default())?;
    let server = shared.clone();
    intake.serve::<ChangeState::Service>("~/change_state", move |request| {
        let event = server.with(|server| change(server, &request.transition));
        ChangeState::Response { success: event.inspect(|event| publish(&events, event)).is_some() }
    })?;
    let server = shared.clone();
    intake.serve::<GetState::Service>("~/get_state", move |_| GetState::Response {
        current_state: server.with(|server| server.phase()).message(),
    })?;
    intake.serve::<GetAvailableStates::Service>("~/get_available_states", |_| GetAvailableStates::Response {
        available_states: Phase::ALL.map(Phase::message).into(),
    })?;
    let server = shared.clone();
    intake.serve::<GetAvailableTransitions::Service>("~/get_available_transitions", move |_| {
        let phase = server.with(|server| server.phase());
        let open = EDGES.iter().filter(|edge| edge.from == phase);
        GetAvailableTransitions::Response { available_transitions: open.map(Edge::description).collect() }
    })
}

fn change(server: &mut Server, asked: &Transition) -> Option<TransitionEvent> {
    let from = server.phase();
    // A node that started itself lets a manager take it over, so that a forgotten `autostart: false` does no harm.
    let open = |edge: &&Edge| edge.from == from || (edge.id == CONFIGURE && from == Phase::Active && !server.managed);
    let named = |edge: &&Edge| if asked.label.is_empty() { edge.id == asked.id } else { edge.label == asked.label };
    let Some(edge) = EDGES.iter().filter(open).find(named) else {
        log::warn!("transition {} {:?} does not lead out of the state {}", asked.id, asked.label, from.label());
        return None;
    };
    server.managed |= edge.id == CONFIGURE;
    server.enter(edge.to);
    let (start_state, goal_state) = (from.message(), edge.to.message());
    Some(TransitionEvent { transition: edge.transition(), start_state, goal_state, ..TransitionEvent::default() })
}
