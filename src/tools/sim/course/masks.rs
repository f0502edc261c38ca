//! The files of filter masks: map_server's format, or shapes as in a course.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::node::{Node, Read};
use super::terrain;
use crate::error::{FARTHEST, InputError};
use crate::io::text::read_text;
use crate::params::yaml::{Yaml, parse_yaml};
use crate::tools::sim::map::{Grid, UNKNOWN};
use crate::tools::sim::zones::{Keepout, SpeedMask, SpeedScale, Zones};

pub(super) const KEYS: [&str; 2] = ["keepout_mask", "speed_mask"];
const SCALE_KEYS: [&str; 3] = ["type", "base", "multiplier"];

/// The masks that a course in `folder` names.
pub(super) fn read(root: &Node, folder: &Path, scale: SpeedScale) -> Read<Zones> {
    let mut zones = Zones::default();
    let path = |node: &Node| node.text().map(|name| folder.join(name));
    root.optional(KEYS[0], |node| zones.load_keepout(&path(node)?).map_err(|cause| node.error(cause)))?;
    root.optional(KEYS[1], |node| zones.load_speed(&path(node)?, scale).map_err(|cause| node.error(cause)))?;
    Ok(zones)
}

impl Zones {
    pub fn load_keepout(&mut self, path: &Path) -> Result<(), InputError> {
        self.keepout = Some(Keepout::new(self.load(path, |_| Ok(()))?.0));
        Ok(())
    }

    /// `usual` holds unless the mask's own file has a `type`.
    pub fn load_speed(&mut self, path: &Path, usual: SpeedScale) -> Result<(), InputError> {
        let (mask, scale) = self.load(path, |root| Ok(speed_scale(root)?.unwrap_or(usual)))?;
        let speed = SpeedMask { mask: Arc::new(mask), scale };
        if let Some(value) = speed.mask.cells.iter().find(|&&value| value > 0 && speed.limit_of(value) == 0.0) {
            let limit = scale.base + scale.multiplier * f64::from(*value);
            log::warn!(
                "{}: cells of value {value} come to a limit of {limit}, which Nav2 takes for none",
                path.display()
            );
        } else if speed.mask.cells.contains(&UNKNOWN) {
            log::warn!("{}: its unknown cells set no limit; a mask with greys needs `mode: scale`", path.display());
        }
        self.speed = Some(speed);
        Ok(())
    }

    /// Takes the masks that `other` has.
    pub fn overlay(&mut self, other: &Self) {
        self.keepout = other.keepout.clone().or(self.keepout.take());
        self.speed = other.speed.clone().or(self.speed.take());
        self.files.extend(other.files.iter().cloned());
    }

    pub fn has_keepout(&self) -> bool {
        self.keepout.is_some()
    }

    fn load<T>(&mut self, path: &Path, further: impl FnOnce(&Node) -> Read<T>) -> Read<(Grid, T)> {
        let text = read_text(path)?;
        let read = || {
            let yaml = parse_yaml(&text).map_err(InputError)?;
            let root = Node::root(&yaml);
            for complaint in root.unknown_keys(&[&terrain::KEYS[..], &SCALE_KEYS].concat())?.take(3) {
                log::warn!("{}: {complaint}", path.display());
            }
            Ok((terrain::read(&root, path.parent().unwrap_or(Path::new("")), &[])?, further(&root)?))
        };
        let ((mask, image), further) =
            read().map_err(|cause: InputError| InputError(format!("{}: {cause}", path.display())))?;
        self.files.extend(image.into_iter().chain([path.into()]));
        Ok((mask, further))
    }
}

impl SpeedScale {
    /// That of the last speed filter's `costmap_filter_info_server` in Nav2's parameter files.
    pub fn from_params(files: &[PathBuf]) -> Result<Self, InputError> {
        let mut scale = Self::default();
        for path in files {
            let found = parse_yaml(&read_text(path)?).map_err(InputError).and_then(|yaml| info_server(&yaml));
            scale = found.map_err(|cause| InputError(format!("{}: {cause}", path.display())))?.unwrap_or(scale);
        }
        Ok(scale)
    }
}

/// The server may have any name, so it is known by its keys.
fn info_server(yaml: &Yaml) -> Read<Option<SpeedScale>> {
    let Yaml::Map(pairs) = yaml else { return Ok(None) };
    let has = |key: &str| pairs.iter().any(|(name, _)| name == key);
    let is_speed = pairs.iter().any(|(name, value)| name == "type" && matches!(value, Yaml::Int(1 | 2)));
    if is_speed && ["mask_topic", "filter_info_topic", "multiplier"].into_iter().any(has) {
        return speed_scale(&Node::root(yaml));
    }
    pairs.iter().find_map(|(_, value)| info_server(value).transpose()).transpose()
}

/// The defaults are the server's.
fn speed_scale(node: &Node) -> Read<Option<SpeedScale>> {
    let is_percent = node.optional("type", |kind| match kind.number(1.0..=2.0) {
        Ok(number) if number.fract() == 0.0 => Ok(number == 1.0),
        _ => Err(kind.unlike("1 for limits in percent or 2 for limits in m/s")),
    })?;
    let [base, multiplier] = ["base", "multiplier"].map(|key| node.optional(key, |it| it.number(-FARTHEST..=FARTHEST)));
    match (is_percent, base?, multiplier?) {
        (None, None, None) => Ok(None),
        (None, ..) => Err(node.error("type: it is missing; give 1 for limits in percent or 2 for limits in m/s")),
        (Some(is_percent), base, multiplier) => {
            Ok(Some(SpeedScale { is_percent, base: base.unwrap_or(0.0), multiplier: multiplier.unwrap_or(1.0) }))
        }
    }
}
