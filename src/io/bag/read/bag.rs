//! A whole bag.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::catalog::{Catalog, Record, Stop, TopicInfo};
use super::folder;
use super::order::Sorter;
use super::ros1_message;
use super::storage::Storage;
use super::tf_odometry::TfOdometry;
use super::unpack::Unpacker;
use crate::io::bag::error::BagError;
use crate::io::inputs::Time;
use crate::io::inputs::msg::{Cdr, Odometry};

/// A bag that has been looked through once, so that its topics, its span and any damage are known.
#[derive(Debug)]
pub(crate) struct Bag {
    path: PathBuf,
    files: Vec<Storage>,
    catalog: Catalog,
    tally: Tally,
    warnings: Vec<String>,
    tf_odometry: Option<TfOdometry>,
}

/// What has been seen of a bag's messages.
#[derive(Clone, Debug, Default)]
struct Tally {
    counts: Vec<u64>,
    span: Option<(Time, Time)>,
    /// The longest time by which a message was received before one that stands ahead of it, in seconds.
    lateness: f64,
}

impl Tally {
    fn add(&mut self, Record { topic, received, .. }: Record) {
        self.counts.resize(self.counts.len().max(topic + 1), 0);
        self.counts[topic] += 1;
        let (first, last) = self.span.unwrap_or((received, received));
        self.lateness = self.lateness.max(last.since(received));
        self.span = Some((first.min(received), last.max(received)));
    }
}

impl Bag {
    /// Opens a bag's folder, its metadata or one of its files. `progress` is called for each message.
    pub fn open(path: &Path, progress: &mut dyn FnMut()) -> Result<Self, BagError> {
        let (path, mut warnings) = (folder::bag_path(path), Vec::new());
        let files = folder::storage_files(path, &mut warnings)?;
        let mut files = files.iter().map(|file| Storage::open(file)).collect::<Result<Vec<_>, _>>()?;
        if let [only] = &files[..]
            && let Some(cause) = only.unknown()
        {
            return Err(BagError::new(&only.path, cause));
        }
        let (mut catalog, mut tally) = (Catalog::default(), Tally::default());
        for file in &mut files {
            let surveyed = survey(file, &mut catalog, &mut tally, progress);
            warnings.extend(damage(&file.path, surveyed)?);
        }
        for (topic, &count) in catalog.topics.iter_mut().zip(&tally.counts) {
            topic.count = count;
        }
        Ok(Self { path: path.into(), files, catalog, tally, warnings, tf_odometry: None })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn name(&self) -> String {
        folder::bag_name(&self.path)
    }

    /// Whether writing to `path` would change the bag.
    pub fn holds(&self, path: &Path) -> bool {
        let files = self.files.iter().map(|file| file.path.clone()).chain([self.path.join("metadata.yaml")]);
        path.canonicalize().is_ok_and(|path| files.filter_map(|file| file.canonicalize().ok()).any(|file| file == path))
    }

    pub fn topics(&self) -> &[TopicInfo] {
        &self.catalog.topics
    }

    /// When the first and the last message were received.
    pub fn span(&self) -> (Time, Time) {
        self.tally.span.unwrap_or_default()
    }

    /// What is damaged or missing.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The parameters of a recording that Tautline made, as a JSON object.
    pub fn parameters(&self) -> Option<&str> {
        self.catalog.parameters.as_deref()
    }

    /// Adds a topic of odometry, of the same name, that is the link below `frame` in the TF topic at `source`.
    ///
    /// # Errors
    /// If there is no such link.
    pub fn add_odometry_from_tf(&mut self, source: usize, frame: &str) -> Result<(), BagError> {
        let (name, made, mut count) = (self.topics()[source].name.clone(), self.topics().len(), 0);
        self.tf_odometry = Some(TfOdometry { source, made, frame: frame.into(), child: None });
        self.read(&[made], &mut |_| {
            count += 1;
            ControlFlow::Continue(())
        })?;
        if count == 0 {
            let remedy = "name the odometry's frame with -p local_costmap.global_frame:=NAME";
            return Err(BagError::new(&self.path, format!("{name} has no link below the frame '{frame}'; {remedy}")));
        }
        self.catalog.topics.push(TopicInfo { name, ros_type: Odometry::TYPE.into(), count });
        Ok(())
    }

    pub fn has_odometry_from_tf(&self) -> bool {
        self.tf_odometry.is_some()
    }

    /// Gives the messages of the `wanted` topics to `visit`, as CDR and in the order in which they were received.
    pub fn read(&mut self, wanted: &[usize], visit: &mut dyn FnMut(Record) -> ControlFlow<()>) -> Result<(), BagError> {
        let failed = |path: &Path, stop| match stop {
            Stop::Damaged(cause) | Stop::Spoilt(cause) | Stop::OverLimit(cause) | Stop::Failed(cause) => {
                Err(BagError::new(path, cause))
            }
            Stop::Asked => Ok(()),
        };
        let mut visit = |record: Record| visit(record).continue_value().ok_or(Stop::Asked);
        let mut sorter = match Sorter::new(self.tally.lateness) {
            Ok(sorter) => sorter,
            Err(stop) => return failed(&self.path, stop),
        };
        let mut from_tf = self.tf_odometry.clone().filter(|it| wanted.contains(&it.made));
        let stored: Vec<usize> = wanted.iter().copied().chain(from_tf.as_ref().map(|it| it.source)).collect();
        let layout = |&place: &usize| Some((place, ros1_message::layout(&self.catalog.topics[place].ros_type)?));
        let layouts: HashMap<_, _> = self.catalog.in_ros1.iter().filter_map(layout).collect();
        self.catalog.wanted = stored.clone();
        for file in &self.files {
            let (mut unpacker, mut translated) = (Unpacker::new(file.budget()), Vec::new());
            let scanned = file.scan(&mut self.catalog, &mut |record| {
                let data = match layouts.get(&record.topic) {
                    _ if !stored.contains(&record.topic) => return Ok(()),
                    Some(layout) => ros1_message::translate(layout, record.data, &mut translated),
                    None => unpacker.unpack(record.data)?,
                };
                if let Some(from_tf) = from_tf.as_mut().filter(|it| it.source == record.topic)
                    && let Some(odometry) = from_tf.take(data)
                {
                    sorter.push(Record { topic: from_tf.made, data: &odometry, ..record }, &mut visit)?;
                }
                if wanted.contains(&record.topic) { sorter.push(Record { data, ..record }, &mut visit) } else { Ok(()) }
            });
            if let Err(Stop::Asked) = scanned {
                return Ok(());
            }
            let warning = damage(&file.path, scanned)?.filter(|warning| !self.warnings.contains(warning));
            self.warnings.extend(warning);
        }
        sorter.finish(&mut visit).or_else(|stop| failed(&self.path, stop))
    }
}

/// Counts the messages of `file`, but not those of a chunk that turns out to be spoilt.
fn survey(
    file: &mut Storage,
    catalog: &mut Catalog,
    tally: &mut Tally,
    progress: &mut dyn FnMut(),
) -> Result<(), Stop> {
    let before = tally.clone();
    let outcome = file.scan(catalog, &mut |record| {
        tally.add(record);
        progress();
        Ok(())
    });
    if matches!(outcome, Err(Stop::Spoilt(_))) && !file.wary {
        (file.wary, *tally) = (true, before);
        return survey(file, catalog, tally, progress);
    }
    outcome
}

/// The warning that a pass over the file at `path` calls for, if any.
fn damage(path: &Path, outcome: Result<(), Stop>) -> Result<Option<String>, BagError> {
    let cause = match outcome {
        Ok(()) | Err(Stop::Asked) => return Ok(None),
        Err(Stop::Failed(cause)) => return Err(BagError::new(path, cause)),
        Err(Stop::Damaged(cause) | Stop::Spoilt(cause)) => cause,
        Err(Stop::OverLimit(cause)) => {
            return Ok(Some(format!("{}: read only up to a limit: {cause}", path.display())));
        }
    };
    Ok(Some(format!("{}: damaged or truncated, and read only up to the damage: {cause}", path.display())))
}
