//! The page, with its runs.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::Serialize;

use super::budget::Budget;
use super::pack::packed;
use super::raster::raster;
use super::run::Run;
use crate::error::InputError;
use crate::io::destination::Destination;
use crate::params::Params;
use crate::world::Costmap;

/// How many runs of equal cells a shared map may have.
const SITE_RUNS: usize = 300_000;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
/// These share one scope, in this order.
const SCRIPT: &str = concat!(
    include_str!("page/common.js"),
    include_str!("page/data.js"),
    include_str!("page/player.js"),
    include_str!("page/camera.js"),
    include_str!("page/map.js"),
    include_str!("page/plots.js"),
    include_str!("page/inspector.js"),
    include_str!("page/events.js"),
    include_str!("page/overview.js"),
    include_str!("page/table.js"),
    include_str!("page/site.js"),
    include_str!("page/app.js"),
);

/// A report that is being made. Its runs may go on at the same time, and end in any order.
pub(crate) struct Report {
    destination: Destination,
    budget: Budget,
    /// The element with the map that all runs share, if they do.
    site: Option<String>,
    runs: Mutex<BTreeMap<usize, String>>,
}

impl Report {
    /// A report of so many `runs`. No file is changed before [`Self::save`].
    ///
    /// # Errors
    /// If `path` cannot be written, or holds something other than a report.
    pub fn create(path: &Path, runs: usize) -> Result<Self, InputError> {
        let destination = Destination::for_page(path)?;
        Ok(Self { destination, budget: Budget::for_one_of(runs), site: None, runs: Mutex::default() })
    }

    /// Puts one map behind all runs, and under the page's map of them all. They then need none of their own.
    pub fn share_map(&mut self, map: &Costmap) -> Result<(), InputError> {
        let data = packed(&raster(map, SITE_RUNS)).map_err(|error| self.destination.failed(&error))?;
        self.site = Some(format!("<script type=\"text/plain\" id=\"site-data\">{}</script>\n", BASE64.encode(data)));
        Ok(())
    }

    pub fn has_map(&self) -> bool {
        self.site.is_some()
    }

    pub fn begin(&self, name: &str, params: &Params) -> Run {
        Run::new(name, params, self.budget)
    }

    /// Takes in a run that has ended. `summary` is the object that `--json` prints for it, and `place` orders the runs.
    pub fn end(&self, place: usize, run: Run, summary: &impl Serialize) -> Result<(), InputError> {
        let html = run.into_html(summary).map_err(|error| self.destination.failed(&error))?;
        self.runs.lock().unwrap_or_else(PoisonError::into_inner).insert(place, html);
        Ok(())
    }

    /// Writes the page.
    pub fn save(self) -> Result<(), InputError> {
        let page = PAGE.replace("{{style}}", STYLE).replace("{{script}}", SCRIPT);
        let page = page.replace("{{version}}", env!("CARGO_PKG_VERSION"));
        let (before, after) = page.split_once("{{runs}}").unwrap_or((&page, ""));
        let runs = self.runs.into_inner().unwrap_or_else(PoisonError::into_inner);
        let pieces =
            [before].into_iter().chain(self.site.as_deref()).chain(runs.values().map(String::as_str)).chain([after]);
        self.destination.write(pieces)
    }
}
