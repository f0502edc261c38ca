//! `tautline sim`, as a user runs it.

mod site;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

const SHORT: &str =
    "# Über die Straße\nstart: [0, 0, 0]\ngoal: [2, 0.5, 0]\nmust_stop: true\nshapes: [{disc: [1, -0.5, 0.2]}]\n";

/// An empty working folder but for `short.yaml`.
struct Folder(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("short.yaml", SHORT);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn has(&self, name: impl AsRef<Path>) -> bool {
        self.0.path().join(name).exists()
    }

    /// A map of 4 x 2 m with a wall from its lower edge to past its middle.
    fn write_map(&self) {
        let shade = |x, y| image::Luma([if x == 20 && y >= 9 { 0u8 } else { 254 }]);
        image::GrayImage::from_fn(40, 20, shade).save(self.0.path().join("map.png")).unwrap();
        self.write("map.yaml", "image: map.png\nresolution: 0.1\norigin: [-2, -1, 0]\nnegate: 0\n");
    }

    fn sim(&self, arguments: &str) -> Ran {
        self.run("sim", arguments)
    }

    fn run(&self, verb: &str, arguments: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tautline"));
        let output = command.current_dir(self.0.path()).arg(verb).args(arguments.split_whitespace()).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    /// The rows of the trace of a course that is reached.
    fn trace(&self, name: &str, flags: &str) -> Vec<Vec<f64>> {
        let ran = self.sim(&format!("{name}.yaml --trace traces {flags}"));
        assert_eq!(ran.status, 0, "{}{}", ran.out, ran.err);
        let text = String::from_utf8(self.read(&format!("traces/{name}.csv"))).unwrap();
        assert_eq!(text.lines().next(), Some("t,x,y,yaw,vx,vy,wz,cmd_vx,cmd_vy,cmd_wz,clearance,reason"));
        let numbers = |line: &str| line.rsplit_once(',').unwrap().0.split(',').map(|it| it.parse().unwrap()).collect();
        text.lines().skip(1).map(numbers).collect()
    }
}

impl Ran {
    fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

#[test]
fn json_has_a_line_for_each_course_in_the_order_given() {
    let ran = Folder::new().sim("demo short.yaml --json --planner dwa --jobs 2");
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    assert_eq!(ran.lines().len(), 2);
    for (line, name) in ran.lines().iter().zip(["demo", "short"]) {
        assert_eq!([&line["course"], &line["outcome"], &line["planner"]], [name, "reached", "dwa"]);
        for figure in ["time_s", "min_clearance_m", "cycle_us_mean", "cycle_us_p99", "distance_m", "smoothness_rad_s2"]
        {
            assert!(line[figure].as_f64().unwrap() > 0.0, "{figure} in {line}");
        }
    }
}

#[test]
fn a_course_that_is_not_reached_gives_status_1_and_the_reason() {
    let folder = Folder::new();
    folder.write("late.yaml", format!("{SHORT}timeout: 0.5"));
    folder.write("stuck.yaml", "start: [0, 0, 0]\ngoal: [2, 0, 0]\nplan: [[0, 0]]\nshapes: [{point: [0.1, 0]}]");
    let ran = folder.sim("short.yaml late.yaml stuck.yaml");
    let lines: Vec<_> = ran.out.lines().collect();
    assert_eq!(ran.status, 1);
    assert!(lines[1].contains("timeout") && lines[1].ends_with("following the plan"), "{lines:?}");
    assert!(lines[2].contains("collided") && lines[3].starts_with("1 of 3 reached"), "{lines:?}");
}

#[test]
fn the_trace_has_the_start_and_every_step_and_shows_the_delay() {
    let rows = Folder::new().trace("short", "");
    assert_eq!(rows[0][..10], [0.0; 10]);
    assert!(rows.iter().enumerate().all(|(step, row)| row[0] == step as f64 / 100.0));
    let first_with = |column: usize| rows.iter().position(|row| row[column] != 0.0).unwrap();
    assert_eq!(first_with(4), first_with(7) + 5);
    let follows = |pair: &[Vec<f64>]| (pair[1][1] - pair[0][1] - 0.01 * pair[1][4] * pair[1][3].cos()).abs() < 1e-4;
    assert!(rows.windows(2).all(follows));
}

#[test]
fn the_trace_has_the_true_clearance_and_the_reason() {
    let folder = Folder::new();
    let least = folder.trace("short", "").iter().map(|row| row[10]).fold(f64::INFINITY, f64::min);
    assert!((least - folder.sim("short.yaml --json").lines()[0]["min_clearance_m"].as_f64().unwrap()).abs() < 1e-6);
    assert!(folder.read("traces/short.csv").ends_with(b",arrived at the goal\n"));
}

#[test]
fn a_run_that_is_interrupted_leaves_the_earlier_outputs_and_nothing_else() {
    let folder = Folder::new();
    let flags = "short.yaml --trace . --picture run.png --report run.html";
    assert_eq!(folder.sim(flags).status, 0);
    let outputs = || ["short.csv", "run.png", "run.html"].map(|name| folder.read(name));
    let before = outputs();
    folder.write("short.yaml", SHORT.replace("[2, 0.5, 0]", "[200, 0.5, 0]\nplan: [[0, 0]]"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_tautline"));
    command.current_dir(folder.0.path()).arg("sim").args(flags.split(' ')).args(["--record", "bag", "--explain"]);
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    // It cannot end by itself, since nobody reads the rest of what it explains.
    child.stderr.as_mut().unwrap().read_exact(&mut [0; 10_000]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(outputs() == before && fs::read_dir(folder.0.path()).unwrap().count() == 4);
}

#[test]
fn a_run_is_the_same_alone_and_beside_others() {
    let folder = Folder::new();
    folder.write("other.yaml", SHORT);
    assert_eq!(folder.trace("short", ""), folder.trace("short", "other.yaml --jobs 2"));
}

#[test]
fn a_course_wins_over_the_parameter_file_and_the_command_line_over_both() {
    let folder = Folder::new();
    folder.write("robot.yaml", "controller_server:\n  ros__parameters:\n    FollowPath:\n      max_vel_x: 0.2\n");
    folder.write("own.yaml", format!("{SHORT}params: {{max_vel_x: 0.3}}"));
    let runs = [("short", "", 0.2), ("own", "", 0.3), ("own", "-p max_vel_x:=0.4", 0.4)];
    for (name, flags, limit) in runs {
        let top =
            folder.trace(name, &format!("--params robot.yaml {flags}")).iter().map(|row| row[7]).fold(0.0, f64::max);
        assert!(top <= limit && top > limit - 0.05, "{name} {flags}: {top}");
    }
}

#[test]
fn a_plain_map_is_planned_driven_and_drawn() {
    let folder = Folder::new();
    folder.write_map();
    let rows = folder.trace("map", "--start -1.5,-0.5,0 --goal 1.5,-0.5,0 --picture out/run.png");
    assert!(rows.iter().any(|row| row[2] > 0.3));
    let picture = image::load_from_memory(&folder.read("out/run.png")).unwrap().into_rgb8();
    let track = picture.pixels().filter(|pixel| pixel[0] > 240 && pixel[2] < 60).count();
    assert!(picture.width() == 1400 && track > 1000, "{track}");
}

#[test]
fn a_bad_goal_is_drawn_and_outputs_replace_only_their_own_kind() {
    let folder = Folder::new();
    folder.write_map();
    let ran = folder.sim("map.yaml --start -1.5,-0.5,0 --goal 0.05,-0.5,0 --picture run.png");
    assert!(ran.status == 2 && ran.err.contains("run.png shows the start"), "{}", ran.err);
    let picture = image::load_from_memory(&folder.read("run.png")).unwrap().into_rgb8();
    assert!(picture.pixels().filter(|pixel| pixel[0] > 220 && pixel[2] < 110).count() > 100);
    for _ in 0..2 {
        assert_eq!(folder.sim("short.yaml --picture run.png --trace .").status, 0);
    }

    image::RgbaImage::from_pixel(1400, 700, image::Rgba([255; 4])).save(folder.0.path().join("wide.png")).unwrap();
    folder.write("robot.png", "max_vel_x: 1");
    folder.write("short.csv", "a user's table");
    for name in ["map.png", "wide.png", "robot.png", "map.yaml"] {
        let (before, ran) = (folder.read(name), folder.sim(&format!("short.yaml --picture {name}")));
        assert!(ran.status == 2 && ran.err.contains("overwrit") && folder.read(name) == before, "{name}: {}", ran.err);
    }
    assert_eq!((folder.sim("short.yaml --trace .").status, folder.read("short.csv")), (2, b"a user's table".to_vec()));
}

#[test]
fn a_base_file_goes_on_top_of_a_course() {
    let folder = Folder::new();
    folder.write("base.yaml", "delay: 0.12\nlasers: [{}]\nparams: {obstacle_source: scan}");
    let rows = folder.trace("short", "--base base.yaml");
    let first_with = |column: usize| rows.iter().position(|row| row[column] != 0.0).unwrap();
    assert_eq!(first_with(4), first_with(7) + 12);
    assert!(folder.sim("short.yaml -p obstacle_source:=scan").err.contains("no `lasers`"));
}

#[test]
fn explain_gives_a_line_for_each_cycle() {
    let ran = Folder::new().sim("short.yaml --explain --json");
    let cycles = (ran.lines()[0]["time_s"].as_f64().unwrap() * 20.0 - 1e-6).ceil();
    assert_eq!(ran.err.lines().count() as f64, cycles);
    assert!(ran.err.contains("driving: following the plan") && ran.err.contains("reached: "), "{}", ran.err);
}

#[test]
fn a_course_saved_on_windows_drives_like_a_clean_one() {
    let folder = Folder::new();
    let text = format!("\u{feff}{}", SHORT.replace('\n', "\r\n").replace("true", "True"));
    folder.write("marked.yaml", &text);
    folder.write("wide.yaml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let clean = folder.trace("short", "");
    assert!(folder.trace("marked", "") == clean && folder.trace("wide", "") == clean);
}

#[test]
fn a_misspelt_key_gets_a_warning_with_the_likely_one() {
    let folder = Folder::new();
    folder.write("slip.yaml", format!("{SHORT}tiemout: 1"));
    assert_eq!(
        folder.sim("slip.yaml").err,
        "warning: slip.yaml: tiemout: there is no such key; is it meant to be `timeout`?\n"
    );
}

#[test]
fn bad_input_gives_status_2_names_its_cause_and_writes_nothing() {
    let folder = Folder::new();
    folder.write_map();
    folder.write("broken.yaml", "start: [0, 0");
    folder.write("limit.yaml", format!("{SHORT}params: {{acc_lim_x: -1}}"));
    let image = folder.read("map.png");
    let cases = [
        ("short.yaml gone.yaml", &["gone.yaml", "No such file"][..]),
        ("deom", &["deom", "built-in courses are demo"]),
        ("broken.yaml", &["broken.yaml", "line"]),
        ("map.png", &["map.png", "YAML"]),
        ("map.yaml", &["map.yaml", "--start"]),
        ("map.yaml --start 0,0 --goal 1,0,0", &["--start", "three"]),
        ("map.yaml --start -1,0,0 --goal 9,0,0", &["map.yaml", "goal", "outside"]),
        ("map.yaml --start -1,0,0 --goal 1,0,0 --picture map.png", &["map.png", "overwrite"]),
        ("short.yaml --report short.yaml", &["short.yaml", "overwrite"]),
        ("short.yaml --record map.png", &["map.png", "exists"]),
        ("limit.yaml", &["limit.yaml", "acc_lim_x", "-1"]),
        ("short.yaml -p max_vel_x:=fast", &["max_vel_x", "fast"]),
        ("short.yaml --params gone.yaml", &["gone.yaml"]),
        ("short.yaml ./short.yaml", &["short.csv", "twice"]),
        ("short.yaml demo --picture one.png", &["one.png", "twice"]),
    ];
    for (arguments, words) in cases {
        let ran = folder.sim(&format!("{arguments} --trace traces"));
        assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{arguments}");
        assert!(words.iter().all(|word| ran.err.contains(word)), "{arguments}: {}", ran.err);
    }
    assert!(!folder.has("traces") && folder.read("map.png") == image);
}
