//! What is due, and when: a cycle, the brake for one that is late, a heartbeat, a word from an idle node.

use std::time::{Duration, Instant};

use super::state::{Pending, Server};
use crate::io::ros::pacer::Tick;
use crate::io::ros::planning::Job;

/// How often a node without a plan says so.
const IDLE_PERIOD: Duration = Duration::from_millis(500);

/// What the main loop is to do until it calls again.
pub(in crate::io::ros) struct Agenda {
    /// Whether a cycle has begun, so that the worker must be woken.
    pub has_job: bool,
    /// The latest moment for the next call.
    pub next: Instant,
    pub is_driving: bool,
    /// Whether a message that waits for the next cycle would be dated wrongly, or is the clock.
    pub needs_messages_at_once: bool,
    /// Whether a cycle is held up by the one before. The main loop is unparked when that ends.
    pub awaits_worker: bool,
}

impl Server {
    pub fn is_cycle_due(&self) -> bool {
        let pacer = self.run.as_ref().map(|run| run.pacer);
        pacer.is_some_and(|mut trial| trial.tick(Instant::now(), self.clock.simulated(), &self.params).is_some())
    }

    /// Does all that is due. It gives `None` once the node has ended.
    pub fn attend(&mut self) -> Option<Agenda> {
        if self.has_ended() {
            return None;
        }
        let (now, cycles) = (Instant::now(), self.cycles);
        self.goals.expire(Duration::from_secs_f64(self.params.server.action_server_result_timeout));
        self.brake_if_late(now);
        let next = self.drive(now).unwrap_or_else(|| self.idle(now));
        let heartbeat = self.bond.keep(self.clock.now(), self.params.server.bond_heartbeat_period, self.managed);
        Some(Agenda {
            has_job: self.cycles != cycles,
            next: heartbeat.map_or(next, |heartbeat| heartbeat.min(next)),
            is_driving: self.run.is_some(),
            needs_messages_at_once: self.params.server.use_sim_time || self.inputs.dates_by_arrival(),
            awaits_worker: self.run.as_ref().and_then(|run| run.pending.as_ref()).is_some_and(|cycle| cycle.is_awaited),
        })
    }

    /// Begins a cycle if one is due, and gives when to look again. It gives `None` if there is no run.
    fn drive(&mut self, now: Instant) -> Option<Instant> {
        let is_due = self.is_cycle_due();
        let run = self.run.as_mut()?;
        if let Some(pending) = run.pending.as_mut().filter(|_| is_due) {
            pending.is_awaited = true;
            return Some(pending.deadline);
        }
        if run.pending.is_none() {
            match run.pacer.tick(now, self.clock.simulated(), &self.params) {
                Some(Tick::Due) => self.begin_cycle(now),
                Some(Tick::Stalled) => {
                    self.brake(None, "waiting for the clock: use_sim_time is set, and /clock stands still".into())
                }
                None => {}
            }
        }
        let run = self.run.as_ref()?;
        run.pacer.next().into_iter().chain(run.pending.as_ref().map(|cycle| cycle.deadline)).min()
    }

    fn idle(&mut self, now: Instant) -> Instant {
        if now >= self.next_idle_report {
            self.next_idle_report = now + IDLE_PERIOD;
            self.report_idle();
        }
        self.next_idle_report
    }

    fn begin_cycle(&mut self, now: Instant) {
        let snapshot = self.snapshot();
        self.frame = snapshot.frame.clone();
        // While the worker is still at a cycle that was given up, a braking command is due each period.
        let period = Duration::from_secs_f64(self.params.robot.controller_frequency.recip());
        let deadline = now + if self.is_planning { self.cycle_timeout().min(period) } else { self.cycle_timeout() };
        let Some(run) = &mut self.run else { return };
        let job = Some(Job {
            snapshot,
            params: self.params.clone(),
            run: run.id,
            interruption: run.interruption.clone(),
            wants_local_plan: self.outputs.local_plan.is_heard(),
            wants_candidates: self.outputs.candidates.is_heard(),
            wants_tracks: self.outputs.tracks.is_heard() || self.outputs.track_markers.is_heard(),
        });
        self.cycles += 1;
        run.pending =
            Some(Pending { number: self.cycles, job, plans: run.plans, began: now, deadline, is_awaited: false });
    }
}
