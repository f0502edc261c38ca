//! The numbers of each cycle, thinned so that no peak is lost.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::cycle::Cycle;
use super::events::Note;
use super::pack::{Texts, differences, milli, rounded};

/// What a sample holds, in thousandths. The plotted ones come first.
const COLUMNS: [&str; 16] = [
    "clearance",
    "cmd_vx",
    "cmd_vy",
    "cmd_wz",
    "vx",
    "vy",
    "wz",
    "rec_vx",
    "rec_vy",
    "rec_wz",
    "time",
    "x",
    "y",
    "yaw",
    "to_goal",
    "fields",
];
const PLOTTED: usize = 10;
const ABSENT: i64 = i64::MIN;

struct Sample {
    cycle: u64,
    values: [i64; COLUMNS.len()],
    note: Arc<Note>,
    /// Which event it is, counting from 1, or 0 if it is none.
    event: u32,
    /// By the place of the term's name.
    costs: Box<[(u8, f32)]>,
    /// Its own cycle time, and the longest up to the next sample.
    cpu_us: [u32; 2],
}

impl Sample {
    fn value(&self, column: usize) -> Option<i64> {
        Some(self.values[column]).filter(|&value| value != ABSENT)
    }
}

/// Every cycle while there is room. After that the run is cut into stretches, each of which keeps its first cycle and
/// those with the least and the greatest value of each plotted line. The cycles of events stay too.
pub(super) struct Samples {
    kept: Vec<Sample>,
    most: usize,
    terms: Vec<String>,
    /// The cycles in a stretch.
    stretch: u64,
    /// Every so many events keep their cycle: all, unless they would crowd out the peaks.
    event_stride: u32,
}

/// The samples as the page reads them.
#[derive(Serialize)]
pub(super) struct Table<'a> {
    columns: BTreeMap<&'static str, Vec<Option<i64>>>,
    notes: Vec<[usize; 2]>,
    costs: Vec<(&'a str, Vec<Option<f32>>)>,
}

impl Samples {
    pub fn new(most: usize) -> Self {
        Self { kept: Vec::new(), most, terms: Vec::new(), stretch: 1, event_stride: 1 }
    }

    pub fn add(&mut self, index: u64, cycle: &Cycle, note: Arc<Note>, event: Option<u32>, fields: u32) {
        let Cycle { time, pose, velocity, recorded, decision, .. } = *cycle;
        let numbers = [decision.clearance.unwrap_or(f64::NAN)]
            .into_iter()
            .chain(decision.command.axes())
            .chain(velocity.axes())
            .chain(recorded.map_or([f64::NAN; 3], |it| it.command.axes()))
            .chain([time, pose.x, pose.y, pose.yaw, decision.distance_to_goal, fields.into()]);
        let mut values = [ABSENT; COLUMNS.len()];
        for (value, number) in values.iter_mut().zip(numbers).filter(|(_, number)| number.is_finite()) {
            *value = milli(number);
        }
        let costs = cycle.costs.iter().filter_map(|&(name, cost)| Some((self.term(name)?, rounded(cost)))).collect();
        let cpu_us = [cycle.cpu_us.round() as u32; 2];
        self.kept.push(Sample { cycle: index, values, note, event: event.unwrap_or(0), costs, cpu_us });
        if self.kept.len() > self.most {
            self.thin();
        }
    }

    fn term(&mut self, name: &str) -> Option<u8> {
        let place = u8::try_from(self.terms.iter().position(|term| term == name).unwrap_or(self.terms.len())).ok()?;
        if usize::from(place) == self.terms.len() {
            self.terms.push(name.into());
        }
        Some(place)
    }

    /// Drops a quarter of the samples or more, and tells whether it could.
    pub fn thin(&mut self) -> bool {
        let wanted = self.kept.len() * 3 / 4;
        if wanted < 3 * (2 * PLOTTED + 2) {
            return false;
        }
        while self.kept.iter().filter(|sample| self.is_pinned(sample)).count() > wanted * 2 / 3 {
            self.event_stride *= 2;
        }
        loop {
            self.keep_peaks();
            if self.kept.len() <= wanted {
                return true;
            }
            self.stretch *= 2;
        }
    }

    fn is_pinned(&self, sample: &Sample) -> bool {
        sample.event != 0 && sample.event.is_multiple_of(self.event_stride)
    }

    fn keep_peaks(&mut self) {
        let mut keep: Vec<bool> = self.kept.iter().map(|sample| self.is_pinned(sample)).collect();
        let mut start = 0;
        for stretch in self.kept.chunk_by(|a, b| a.cycle / self.stretch == b.cycle / self.stretch) {
            keep[start] = true;
            for column in 0..PLOTTED {
                let values = || stretch.iter().zip(start..).filter_map(|(it, place)| Some((it.value(column)?, place)));
                let greatest = values().min_by_key(|&(value, place)| (-value, place));
                values().min().into_iter().chain(greatest).for_each(|(_, place)| keep[place] = true);
            }
            start += stretch.len();
        }
        keep[start - 1] = true;
        let mut heir = 0;
        for (place, &stays) in keep.iter().enumerate() {
            heir = if stays { place } else { heir };
            self.kept[heir].cpu_us[1] = self.kept[heir].cpu_us[1].max(self.kept[place].cpu_us[1]);
        }
        let mut keep = keep.into_iter();
        self.kept.retain(|_| keep.next().unwrap_or(true));
    }

    pub fn table<'a>(&'a self, texts: &mut Texts<'a>) -> Table<'a> {
        let column = |column| differences(self.kept.iter().map(|sample| sample.value(column)));
        let cycles = differences(self.kept.iter().map(|sample| Some(sample.cycle as i64)));
        let cost = |sample: &Sample, term: u8| sample.costs.iter().find(|cost| cost.0 == term).map(|cost| cost.1);
        let costs = |term| self.kept.iter().map(|sample| cost(sample, term)).collect();
        Table {
            columns: COLUMNS.into_iter().zip((0..COLUMNS.len()).map(column)).chain([("cycle", cycles)]).collect(),
            notes: self.kept.iter().map(|sample| sample.note.places(texts)).collect(),
            costs: self.terms.iter().zip(0..=u8::MAX).map(|(name, term)| (name.as_str(), costs(term))).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.kept.len()
    }

    /// For each sample its cycle time, and by how much the longest one up to the next sample exceeds that.
    pub fn cycle_times(&self) -> [Vec<u32>; 2] {
        let (own, excess) = self.kept.iter().map(|it| (it.cpu_us[0], it.cpu_us[1] - it.cpu_us[0])).unzip();
        [own, excess]
    }
}
