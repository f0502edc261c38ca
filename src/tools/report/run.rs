//! One course or bag, from its first cycle to its part of the page.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::budget::Budget;
use super::cycle::Cycle;
use super::drawing;
use super::events::{Events, List};
use super::frames::Frames;
use super::pack::{Texts, clipped, inert, packed};
use super::raster::raster;
use super::samples::{Samples, Table};
use crate::params::Params;
use crate::params::fields::ProtectiveFields;
use crate::world::Costmap;

/// What is set aside for a sample's cycle times, in packed bytes. Their true size varies, and must decide nothing.
const CYCLE_TIME_BYTES: usize = 5;
/// A list in a summary is cut after this many items.
const MOST_LISTED: usize = 50;

/// A run that is being taken in.
pub(crate) struct Run {
    name: String,
    budget: Budget,
    /// What holds for the whole run.
    setting: Value,
    fields: ProtectiveFields,
    cycles: u64,
    samples: Samples,
    events: Events,
    frames: Frames,
}

#[derive(Serialize)]
struct Timeline<'a> {
    setting: &'a Value,
    cycles: u64,
    samples: Table<'a>,
    events: List,
    texts: Texts<'a>,
}

impl Run {
    pub(super) fn new(name: &str, params: &Params, budget: Budget) -> Self {
        let defaults = Params::default();
        let changed =
            params.list().filter(|(declaration, value)| defaults.get(declaration.name).as_ref() != Some(value));
        let changed: Vec<_> = changed.map(|(it, value)| (it.name, clipped(value.to_string()))).collect();
        let setting = json!({
            "footprint": drawing::footprint(&params.robot.shape()),
            "fields": drawing::fields(&params.fields, &params.robot.shape()),
            "top_speed": params.robot.max_vel_x,
            "steers": params.robot.cmd_angle_instead_rotvel,
            "period": params.robot.controller_frequency.recip(),
            "parameters": changed,
        });
        Self {
            name: clipped(name.into()),
            budget,
            setting,
            fields: params.fields.clone(),
            cycles: 0,
            samples: Samples::new(budget.samples()),
            events: Events::new(budget.events()),
            frames: Frames::new(budget, &params.robot),
        }
    }

    /// Puts the true map behind the costmaps. Without one the page pieces the costmaps together.
    pub fn set_map(&mut self, map: &Costmap) {
        self.setting["map"] = raster(map, self.budget.grid_runs());
    }

    pub fn add(&mut self, cycle: &Cycle) {
        let (note, event) = self.events.add(cycle);
        self.samples.add(
            self.cycles,
            cycle,
            note,
            event,
            drawing::selected_fields(&self.fields, cycle.decision.command),
        );
        self.frames.add(self.cycles, cycle, event.is_some());
        self.cycles += 1;
    }

    /// The run's elements of the page, one a line. All that was measured is on the last.
    pub(super) fn into_html(mut self, summary: &impl Serialize) -> io::Result<String> {
        let timeline = self.pack_timeline()?;
        let taken = timeline.len() + CYCLE_TIME_BYTES * self.samples.len();
        let film = self.pack_film(self.budget.0.saturating_sub(taken))?;
        let fields: Map<String, Value> = serde_json::from_value(shortened(serde_json::to_value(summary)?))?;
        let (mut measured, mut facts): (Map<_, _>, Map<_, _>) =
            fields.into_iter().partition(|(name, _)| name.starts_with("cycle_us"));
        facts.insert("name".into(), self.name.into());
        measured.insert("cycle_times".into(), BASE64.encode(packed(&self.samples.cycle_times())?).into());
        let elements = [
            ("summary", inert(&facts.into())),
            ("timeline", BASE64.encode(timeline)),
            ("film", BASE64.encode(film)),
            ("measured", inert(&measured.into())),
        ];
        Ok(elements
            .map(|(class, data)| format!("<script type=\"text/plain\" class=\"{class}\">{data}</script>\n"))
            .concat())
    }

    fn pack_timeline(&mut self) -> io::Result<Vec<u8>> {
        loop {
            let mut texts = Texts::default();
            let (samples, events) = (self.samples.table(&mut texts), self.events.to_list(&mut texts));
            let bytes = packed(&Timeline { setting: &self.setting, cycles: self.cycles, samples, events, texts })?;
            let fits = bytes.len() + CYCLE_TIME_BYTES * self.samples.len() <= self.budget.timeline();
            if fits || !(self.samples.thin() || self.events.cut()) {
                return Ok(bytes);
            }
        }
    }

    fn pack_film(&mut self, room: usize) -> io::Result<Vec<u8>> {
        loop {
            let bytes = packed(&self.frames.film())?;
            if bytes.len() <= room || !self.frames.thin() {
                return Ok(bytes);
            }
        }
    }
}

/// `value` with its long lists and texts cut short.
fn shortened(value: Value) -> Value {
    match value {
        Value::String(text) => clipped(text).into(),
        Value::Array(items) => items.into_iter().take(MOST_LISTED).map(shortened).collect(),
        Value::Object(fields) => fields.into_iter().map(|(name, value)| (name, shortened(value))).collect(),
        plain => plain,
    }
}
