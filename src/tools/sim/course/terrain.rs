//! A course's map: map_server's keys, and shapes in place of an image or on top of it.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::node::{Node, Read};
use crate::error::{InputError, require};
use crate::geometry::{Point, Pose};
use crate::tools::sim::contact::{Outline, Rect};
use crate::tools::sim::map::{Grid, Mode, OCCUPIED, Palette};

pub(super) const KEYS: [&str; 9] =
    ["image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode", "shapes", "costs"];

const MOST_SHAPES: usize = 100_000;
const MOST_VERTICES: usize = 1000;
/// The most cells under the shapes' bounding boxes, each counted once for each vertex of its shape.
const MOST_DRAWING: usize = 200_000_000;
/// How far a map made of shapes reaches beyond them and the robot's way, m.
const SURROUND: f64 = 3.0;

/// A shape, and the value of the cells under it.
type Patch = (Outline, i8);

/// The map, and the path of its image. A map without an image covers its shapes and `way`.
pub(super) fn read(root: &Node, folder: &Path, way: &[Point]) -> Read<(Grid, Option<PathBuf>)> {
    let image = root.optional("image", |node| node.text().map(|name| folder.join(name)))?;
    let shapes = shapes(root)?;
    let resolution = |node: &Node| node.number(0.001..=10.0);
    let grid = match &image {
        Some(path) => {
            let (origin, resolution) = (root.required("origin", origin)?, root.required("resolution", resolution)?);
            let palette = palette(root)?;
            let grid = open(path).and_then(|file| palette.read(file, origin, resolution));
            grid.map_err(|cause| InputError(format!("image: {}: {cause}", path.display())))?
        }
        None if shapes.is_none() => {
            return Err(root.error("image: it is missing; a course without one needs `shapes`, be it `shapes: []`"));
        }
        None => blank(shapes.iter().flatten(), way, root.optional("resolution", resolution)?.unwrap_or(0.05))?,
    };
    Ok((drawn(grid, &shapes.unwrap_or_default())?, image))
}

fn open(path: &Path) -> Read<BufReader<File>> {
    let failed = |error: std::io::Error| InputError(error.to_string());
    require(path.metadata().map_err(failed)?.is_file(), || "it is not a plain file".into())?;
    File::open(path).map(BufReader::new).map_err(failed)
}

/// Map savers write a yaw of `-nan` for a map whose quaternion is zero. Such a map is upright.
fn origin(node: &Node) -> Read<Pose> {
    let [x, y, yaw] = node.numbers(|number| if number.is_nan() { Ok(f64::NAN) } else { number.coordinate() })?;
    if x.is_nan() || y.is_nan() { node.pose() } else { Ok(Pose::new(x, y, if yaw.is_nan() { 0.0 } else { yaw })) }
}

fn palette(root: &Node) -> Read<Palette> {
    let mode = |node: &Node| node.text()?.parse().map_err(|_| node.unlike("trinary, scale or raw"));
    let occupied_thresh = root.number_or("occupied_thresh", 0.65, 0.0..=1.0)?;
    Ok(Palette {
        mode: root.optional("mode", mode)?.unwrap_or(Mode::Trinary),
        negate: root.flag_or("negate", false)?,
        occupied_thresh,
        free_thresh: root.number_or("free_thresh", 0.196, 0.0..=occupied_thresh)?,
    })
}

/// The obstacles and the costly areas, if the course has either key.
fn shapes(root: &Node) -> Read<Option<Vec<Patch>>> {
    let patches = |node: &Node, further: &[&str], value| -> Read<Vec<Patch>> {
        Ok(shape(node, further)?.into_iter().map(|outline| (outline, value)).collect())
    };
    let obstacle = |node: &Node| patches(node, &[], OCCUPIED);
    let area = |node: &Node| patches(node, &["cost"], node.required("cost", |it| it.number(1.0..=98.0))?.round() as i8);
    let obstacles = root.optional("shapes", |list| list.list(0..=MOST_SHAPES, obstacle))?;
    let areas = root.optional("costs", |list| list.list(0..=MOST_SHAPES, area))?;
    Ok([obstacles, areas].into_iter().flatten().map(|list| list.concat()).reduce(|a, b| [a, b].concat()))
}

/// `further` are the keys that it may have beside those of a shape.
fn shape(node: &Node, further: &[&str]) -> Read<Vec<Outline>> {
    const KINDS: [&str; 5] = ["box", "disc", "point", "polygon", "wall"];
    node.only_keys(&[&KINDS[..], &["thickness"], further].concat())?;
    let radius = node.number_or("thickness", 0.0, 0.0..=1000.0)? / 2.0;
    let points = |node: &Node, least| node.list(least..=MOST_VERTICES, Node::point);
    let outlines = |kind, node: &Node| {
        Ok(match kind {
            "box" => {
                let [x0, y0, x1, y1] = node.numbers(Node::coordinate)?;
                let rect = Rect::around([Point::new(x0, y0), Point::new(x1, y1)]);
                require(rect.size().min() > 0.0, || node.error("its two corners leave it no area").0)?;
                vec![Outline::new(rect.corners(), radius)]
            }
            "disc" => {
                let [x, y, own] = node.numbers(Node::coordinate)?;
                require(own >= 0.0, || node.error(format!("its radius is {own}, but may not be negative")).0)?;
                vec![Outline::new([Point::new(x, y)], own + radius)]
            }
            "point" => vec![Outline::new([node.point()?], radius)],
            "polygon" => vec![Outline::new(points(node, 3)?, radius)],
            _ => points(node, 2)?.windows(2).map(|ends| Outline::new([ends[0], ends[1]], radius)).collect(),
        })
    };
    let found = KINDS.iter().filter_map(|&kind| node.optional(kind, |node| outlines(kind, node)).transpose());
    match <[_; 1]>::try_from(found.collect::<Read<Vec<_>>>()?) {
        Ok([only]) => Ok(only),
        Err(_) => Err(node.error(format!("it must have exactly one of the keys {}", KINDS.join(", ")))),
    }
}

fn blank<'a>(shapes: impl Iterator<Item = &'a Patch>, way: &[Point], resolution: f64) -> Read<Grid> {
    let corners = shapes.flat_map(|(shape, _)| shape.bounds().corners());
    let area = Rect::around(corners.chain(way.iter().copied())).grown(SURROUND);
    require(area.size().min() > 0.0, || "shapes: there are none".into())?;
    Grid::covering(&area, resolution)
        .map_err(|cause| InputError(format!("shapes: to cover them and the plan, {cause}")))
}

fn drawn(mut grid: Grid, shapes: &[Patch]) -> Read<Grid> {
    let shapes: Vec<_> = shapes.iter().map(|(shape, value)| (grid.localise(shape), *value)).collect();
    let work = |(shape, _): &Patch| {
        grid.cells_under(shape).iter().map(ExactSizeIterator::len).product::<usize>() * shape.vertices().len()
    };
    require(shapes.iter().map(work).fold(0, usize::saturating_add) <= MOST_DRAWING, || {
        format!("shapes: the cells under them times their corners are over the limit of {MOST_DRAWING}; use an image")
    })?;
    shapes.iter().for_each(|(shape, value)| grid.paint(shape, *value));
    Ok(grid)
}
