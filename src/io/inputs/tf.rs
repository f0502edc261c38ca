//! The tree of frames, with a short history of each link.

use std::collections::{BTreeMap, VecDeque};

use nalgebra::Isometry3;

use super::freshness::{Arrival, Freshness};
use super::msg::{TransformStamped, frame_name};
use super::{Time, Wait};
use crate::error::{InputError, require};

pub(super) const MOST_FRAMES: usize = 1024;
const LONGEST_NAME: usize = 1024;
const MOST_SAMPLES: usize = 256;
/// Samples are kept no closer than this, in seconds, so that the history is long enough at any rate.
const SPACING: f64 = 0.01;
/// A link that has been silent for this long, in seconds, gives way to new ones.
const ABANDONED: f64 = 2.0;
/// Localisers date a transform ahead to say how long it holds. Any farther ahead, in seconds, is a wrong clock.
const MOST_POSTDATED: f64 = 5.0;

/// The recent course of one frame in another.
#[derive(Debug, Default)]
pub(super) struct Track(VecDeque<(Time, Isometry3<f64>)>);

impl Track {
    /// Adds a sample that is no older than the last.
    pub fn push(&mut self, time: Time, transform: Isometry3<f64>) {
        let mut newest = self.0.iter().rev().map(|sample| sample.0);
        let (last, before) = (newest.next(), newest.next());
        if last == Some(time) || last.zip(before).is_some_and(|(last, before)| last.since(before) < SPACING) {
            self.0.pop_back();
        } else if self.0.len() == MOST_SAMPLES {
            self.0.pop_front();
        }
        self.0.push_back((time, transform));
    }

    /// The transform at `time`: interpolated inside the history, and that of the nearer end outside it.
    pub fn at(&self, time: Time) -> Option<Isometry3<f64>> {
        let next = self.0.partition_point(|sample| sample.0 <= time);
        let (from, before) = self.0.get(next.saturating_sub(1))?;
        let between =
            self.0.get(next).filter(|_| time > *from).and_then(|(to, after)| {
                before.try_lerp_slerp(after, time.since(*from) / to.since(*from), f64::EPSILON)
            });
        Some(between.unwrap_or(*before))
    }
}

/// Where a frame is in its parent.
#[derive(Debug, Default)]
struct Link {
    parent: String,
    track: Track,
    /// `None` for a static link.
    freshness: Option<Freshness>,
    holds_until: Time,
}

impl Link {
    fn measured(&self) -> Option<Time> {
        self.freshness?.measured()
    }

    fn is_abandoned(&self, now: Time) -> bool {
        self.measured().is_some_and(|time| now.since(time) > ABANDONED)
    }
}

/// The links between two frames, each with the name of its child.
pub(super) struct Chain<'a> {
    /// From the source up to the common ancestor.
    up: Vec<(&'a str, &'a Link)>,
    /// From the target up to it.
    down: Vec<(&'a str, &'a Link)>,
}

impl Chain<'_> {
    /// Where the source is in the target at `time`.
    pub fn at(&self, time: Time) -> Isometry3<f64> {
        let in_ancestor = |links: &[(&str, &Link)]| {
            let transforms = links.iter().filter_map(|(_, link)| link.track.at(time));
            transforms.fold(Isometry3::identity(), |below, transform| transform * below)
        };
        in_ancestor(&self.down).inv_mul(&in_ancestor(&self.up))
    }

    fn links(&self) -> impl Iterator<Item = &(&str, &Link)> {
        self.up.iter().chain(&self.down)
    }

    pub fn is_static(&self) -> bool {
        self.links().all(|(_, link)| link.freshness.is_none())
    }

    /// When the source's movement was last measured: by the link below `odometry_frame`, or else the lowest that moves.
    pub fn measured(&self, odometry_frame: &str) -> Option<Time> {
        let moving = || self.links().filter_map(|(_, link)| Some((link.parent.as_str(), link.measured()?)));
        moving().find(|(parent, _)| *parent == odometry_frame).or_else(|| moving().next()).map(|(_, time)| time)
    }

    pub fn check_fresh(&self, now: Time, timeout: f64) -> Result<(), Wait> {
        for (child, link) in self.links().filter(|(_, link)| now > link.holds_until) {
            if let Some(how) = link.freshness.and_then(|freshness| freshness.staleness(now, timeout, "tf_timeout")) {
                return Err(Wait::tf(format!("TF from '{}' to '{child}' {how}", link.parent)));
            }
        }
        Ok(())
    }
}

/// The links, by the name of their child. They never form a loop.
#[derive(Debug, Default)]
pub(super) struct TfBuffer(BTreeMap<String, Link>);

impl TfBuffer {
    pub fn insert(&mut self, arrival: Arrival, message: &TransformStamped, is_static: bool) -> Result<(), InputError> {
        let (now, parent, child) = (arrival.now, message.header.frame(), frame_name(&message.child_frame_id));
        require([parent, child].iter().all(|name| (1..=LONGEST_NAME).contains(&name.len())), || {
            format!("a frame's name is empty or longer than {LONGEST_NAME} bytes")
        })?;
        let named = |cause| InputError(format!("from '{parent}' to '{child}': {cause}"));
        let transform = message.transform.isometry().map_err(named)?;
        let link = self.link(now, parent, child, is_static).map_err(named)?;
        let stamp = message.header.stamp;
        let mut time = Time::ZERO;
        if let Some(freshness) = &mut link.freshness {
            time = freshness.date(stamp, arrival).map_err(named)?;
            freshness.accept(time, now);
            link.holds_until = if stamp.since(now) <= MOST_POSTDATED { stamp } else { now };
        }
        link.track.push(time, transform);
        Ok(())
    }

    /// The link from `parent` to `child`, which is made anew if the child had another parent or kind of link.
    fn link(&mut self, now: Time, parent: &str, child: &str, is_static: bool) -> Result<&mut Link, InputError> {
        if !self.0.get(child).is_some_and(|link| link.parent == parent && link.freshness.is_none() == is_static) {
            self.make_room(now, parent, child)?;
            let freshness = (!is_static).then(Freshness::default);
            self.0.insert(child.into(), Link { parent: parent.into(), freshness, ..Link::default() });
        }
        Ok(self.0.get_mut(child).expect("it was there or has just been inserted"))
    }

    fn make_room(&mut self, now: Time, parent: &str, child: &str) -> Result<(), InputError> {
        let loops = |tree: &Self| parent == child || tree.ancestry(parent).any(|(_, link)| link.parent == child);
        let is_full = |tree: &Self| tree.0.len() >= MOST_FRAMES && !tree.0.contains_key(child);
        if loops(self) {
            let mut the_loop = self.ancestry(parent).take_while(|(name, _)| *name != child);
            let abandoned = the_loop.find(|(_, link)| link.is_abandoned(now)).map(|(name, _)| name.to_owned());
            drop(the_loop);
            self.0.remove(&abandoned.ok_or_else(|| InputError("it would close a loop".into()))?);
        }
        if is_full(self) {
            self.0.retain(|_, link| !link.is_abandoned(now));
        }
        require(!is_full(self), || format!("there are more frames than the limit of {MOST_FRAMES}"))
    }

    /// The links from `frame` up to its root.
    fn ancestry<'a>(&'a self, frame: &str) -> impl Iterator<Item = (&'a str, &'a Link)> + use<'a> {
        std::iter::successors(self.0.get_key_value(frame), |(_, link)| self.0.get_key_value(&link.parent))
            .map(|(child, link)| (child.as_str(), link))
    }

    /// The way from `source` to `target`, if they are in one tree.
    pub fn chain(&self, target: &str, source: &str) -> Option<Chain<'_>> {
        let (mut up, mut down) = (Vec::new(), Vec::new());
        if target != source {
            up.extend(self.ancestry(source));
            down.extend(self.ancestry(target));
        }
        while up.last().zip(down.last()).is_some_and(|(a, b)| a.0 == b.0) {
            up.pop();
            down.pop();
        }
        let source_root = up.last().map_or(source, |(_, link)| &link.parent);
        let target_root = down.last().map_or(target, |(_, link)| &link.parent);
        (source_root == target_root).then_some(Chain { up, down })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn knows(&self, frame: &str) -> bool {
        self.0.contains_key(frame) || self.0.values().any(|link| link.parent == frame)
    }

    /// Forgets the links that move, for when the clock has jumped back.
    pub fn forget_moving(&mut self) {
        self.0.retain(|_, link| link.freshness.is_none());
    }
}
