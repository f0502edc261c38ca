//! A way into each parser for the fuzzer. It is a module of the library, but only under `--cfg fuzzing`.

use std::ops::ControlFlow;
use std::path::Path;

use crate::controller::Controller;
use crate::geometry::{Pose, Twist};
use crate::io::bag::Bag;
use crate::io::inputs::{Feed, Inputs, Message, Time, Topic, msg};
use crate::io::param_files::Sources;
use crate::io::text::decode;
use crate::params::yaml::{Yaml, parse_yaml};
use crate::params::{Home, Params};
use crate::tools::gate::{Baseline, Requirement};
use crate::tools::identify::{Findings, read_trace};
use crate::tools::sim::{Course, Ends, Stations};
use crate::world::{Costmap, Obstacle};

#[path = "../src/io/ros/arguments.rs"]
mod arguments;

/// The release of ROS that the node's arguments are read for, since this build has none.
const BUILT_FOR: &str = "jazzy";

/// The function that feeds the parser called `name`.
pub fn entry(name: &str) -> Option<fn(&[u8])> {
    Some(match name {
        "params" => params,
        "course" => course,
        "image" => image,
        "messages" => messages,
        "cloud" => cloud,
        "bag" => bag,
        "trace" => trace,
        "stations" => |bytes| with_file(bytes, |path| drop(Stations::load(path, &drop))),
        "baseline" => |bytes| with_file(bytes, |path| drop(Baseline::load(path))),
        "requirement" => |bytes| drop(String::from_utf8_lossy(bytes).parse::<Requirement>()),
        "arguments" => command_line,
        _ => return None,
    })
}

/// A parameter file, then a NUL and an override. Whatever loads must be valid, with every entry.
fn params(bytes: &[u8]) {
    let (file, assignment) = match decode(bytes) {
        Ok(text) => (text, None),
        Err(_) => {
            let text = String::from_utf8_lossy(bytes);
            let Some((file, assignment)) = text.split_once('\0') else { return };
            (file.to_string(), Some(assignment.to_string()))
        }
    };
    let mut sources = if bytes.len() % 4 == 0 { Sources::for_node("/a/controller_server") } else { Sources::default() };
    let added = sources.add_text("file", &file).and(assignment.map_or(Ok(()), |text| sources.add_assignment(&text)));
    let Ok(setup) = added.and_then(|()| sources.load()) else { return };
    let checker = setup.ids(Home::GoalChecker).pop().unwrap();
    for id in setup.ids(Home::Controller) {
        let params = setup.select(id, checker, "").unwrap();
        assert!(params.robot.shape().outer_radius().is_finite());
        let (mut again, defaults) = (params.clone(), Params::default());
        for (declaration, value) in params.list().filter(|(it, value)| defaults.get(it.name).as_ref() != Some(value)) {
            again.set(declaration.name, value).unwrap();
        }
        assert_eq!(again, params);
    }
}

/// The node's command line, without a file. One restart must leave nothing that rcl may not see.
fn command_line(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let Ok(sorted) = arguments::Arguments::sort(text.split(' ').map(String::from)) else { return };
    if let Some(again) = sorted.rewritten("server") {
        assert_eq!(arguments::Arguments::sort(again).unwrap().rewritten("server"), None);
    }
    drop(sorted.remapped("/a/controller_server", "a"));
    drop(sorted.resolve("/a/controller_server", "a"));
    if !text.contains("--params-file") {
        drop(sorted.load("/a/controller_server"));
    }
}

/// A course without an image, so that no path of the fuzzer's making is opened.
fn course(bytes: &[u8]) {
    let Ok(text) = decode(bytes) else { return };
    let Ok(Yaml::Map(pairs)) = parse_yaml(&text) else { return };
    if !pairs.iter().any(|(key, _)| key.to_lowercase().contains("image")) {
        drop(Course::parse(&text, Path::new("course.yaml"), Ends::default()));
    }
}

/// A byte that picks the mode, then a map's image.
fn image(bytes: &[u8]) {
    let Some((&first, image)) = bytes.split_first() else { return };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("map"), image).unwrap();
    let (mode, negate) = (["trinary", "scale", "raw"][usize::from(first % 3)], first >> 7);
    let ends = "start: [0, 0, 0], goal: [1, 0, 0]";
    let text = format!("{{image: map, resolution: 0.1, origin: [0, 0, 0], {ends}, mode: {mode}, negate: {negate}}}");
    drop(Course::parse(&text, &folder.path().join("course.yaml"), Ends::default()));
}

/// A trace, and the fit to whatever is read from it.
fn trace(bytes: &[u8]) {
    with_file(bytes, |path| {
        if let Ok(recording) = read_trace(path) {
            drop(Findings::new(&mut [recording], &Params::default().robot, &|| ()));
        }
    });
}

fn with_file(bytes: &[u8], read: impl FnOnce(&Path)) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    read(file.path());
}

/// A bag's storage file or, if it is text, its metadata.
fn bag(bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    let is_text = bytes.is_ascii();
    let file = folder.path().join(if is_text { "metadata.yaml" } else { "bag" });
    std::fs::write(&file, bytes).unwrap();
    if let Ok(mut bag) = Bag::open(if is_text { folder.path() } else { &file }, &mut || ()) {
        let all: Vec<usize> = (0..bag.topics().len()).collect();
        drop(bag.read(&all, &mut |_| ControlFlow::Continue(())));
    }
}

/// Sound messages on every topic, then damaged ones. Each 12 bytes name a topic, a time and 8 bytes to write into it.
fn messages(bytes: &[u8]) {
    let Some((&first, patches)) = bytes.split_first() else { return };
    let mut params = Params::default();
    params.set("obstacle_source", if first & 1 == 0 { "costmap" } else { "scan" }).unwrap();
    params.set("planner", if first & 2 == 0 { "teb" } else { "dwa" }).unwrap();
    params.set("resolution", 0.25).unwrap();
    let (mut inputs, mut now) = (Inputs::new(&params), Time::ZERO.after(100.0));
    let mut encoded = Topic::ALL.map(|topic| sound(topic, now).encode());
    for (topic, cdr) in Topic::ALL.into_iter().zip(&encoded) {
        drop(inputs.take_cdr(now, topic, cdr));
    }
    let (mut feed, mut controller) = (Feed::default(), Controller::new(&params));
    for patch in patches.chunks_exact(12).take(8) {
        let which = usize::from(patch[0]) % encoded.len();
        let cdr = &mut encoded[which];
        let at = usize::from(u16::from_le_bytes([patch[1], patch[2]])) % cdr.len();
        cdr[at..].iter_mut().zip(&patch[4..]).for_each(|(byte, flip)| *byte ^= flip);
        now = now.after(f64::from(patch[3] as i8) / 200.0);
        drop(inputs.take_cdr(now, Topic::ALL[which], cdr));
        let Twist { vx, vy, wz } = feed.run(&inputs.snapshot(now), &mut controller).command;
        let robot = &params.robot;
        assert!(vx.abs() <= robot.max_vel_x + 1e-9 && vy == 0.0 && wz.abs() <= robot.max_vel_theta + 1e-9);
    }
}

/// A cloud whose sizes and fields are the first 12 bytes, and whose data is the rest. Then the bytes as a whole message.
fn cloud(bytes: &[u8]) {
    let Some((head, data)) = bytes.split_first_chunk::<12>() else { return };
    let mut params = Params::default();
    params.set("obstacle_source", "scan").unwrap();
    params.set("resolution", 0.25).unwrap();
    let (mut inputs, now) = (Inputs::new(&params), Time::ZERO.after(100.0));
    let mut cloud = msg::PointCloud2::new(msg::Header::new(now, "base_link"), &[]);
    for (field, given) in cloud.fields.iter_mut().zip(head.chunks(2)) {
        (field.offset, field.datatype) = (given[0].into(), given[1] % 10);
    }
    [cloud.height, cloud.width, cloud.point_step, cloud.row_step] = [6, 7, 8, 9].map(|at| head[at].into());
    let size = (cloud.height * cloud.row_step.max(cloud.width * cloud.point_step)) as usize;
    (cloud.is_bigendian, cloud.data) =
        (head[10] & 1 == 1, data[..if head[11] & 1 == 0 { size.min(data.len()) } else { data.len() }].into());
    drop(inputs.take(now, sound(Topic::Odometry, now)));
    for cdr in [&Message::Cloud(cloud).encode()[..], &sound(Topic::Cloud, now).encode(), bytes] {
        drop(inputs.take_cdr(now, Topic::Cloud, cdr));
        drop(inputs.snapshot(now));
    }
}

fn sound(topic: Topic, now: Time) -> Message {
    let (here, header) = (Pose::default(), |frame| msg::Header::new(now, frame));
    let path = || msg::Path::new(now, "map", &[here, Pose::new(1.0, 0.0, 0.0), Pose::new(1.0, 1.0, 1.0)]);
    let cells = (0..64).map(|cell| if cell == 9 { 100 } else { 0 }).collect();
    let grid = Costmap::new(Pose::new(-2.0, -2.0, 0.0), 0.5, 8, 8, cells).unwrap();
    let walker = Obstacle::new(&[[0.0, 1.5]], 0.2, [0.1, 0.0], now.seconds()).unwrap();
    match topic {
        Topic::Odometry => Message::Odometry(msg::Odometry::new(now, "odom", "base_link", here, Twist::default())),
        Topic::Plan => Message::Plan(path()),
        Topic::ViaPoints => Message::ViaPoints(path()),
        Topic::Costmap => Message::Costmap(msg::OccupancyGrid::new(now, "odom", grid)),
        Topic::Map => Message::Map(msg::OccupancyGrid::new(now, "map", grid)),
        Topic::CostmapUpdate => {
            let (header, data) = (header("odom"), vec![0, 100]);
            Message::CostmapUpdate(msg::OccupancyGridUpdate { header, x: 1, y: 1, width: 2, height: 1, data })
        }
        Topic::Scan => Message::Scan(msg::LaserScan {
            header: header("base_link"),
            angle_increment: 0.4,
            range_max: 10.0,
            ranges: vec![2.5; 16],
            ..Default::default()
        }),
        Topic::Cloud => {
            let points: Vec<_> = (0..16).map(|i| [1.5, 0.1 * (i / 4) as f32, 0.05 * (i % 4) as f32]).collect();
            Message::Cloud(msg::PointCloud2::new(header("base_link"), &points))
        }
        Topic::Tf => Message::Tf(msg::TfMessage::new(now, "odom", "base_link", here)),
        Topic::TfStatic => Message::TfStatic(msg::TfMessage::new(now, "map", "odom", here)),
        Topic::SpeedLimit => {
            Message::SpeedLimit(msg::SpeedLimit { header: header(""), percentage: true, speed_limit: 80.0 })
        }
        Topic::Obstacles => Message::Obstacles(msg::ObstacleArray::new(now, "odom", &[walker])),
    }
}
