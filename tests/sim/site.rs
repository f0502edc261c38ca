//! Trips, zones, requirements, baselines and tuning.

use serde_json::Value;

use super::{Folder, Ran};

/// Two rooms with a door between them, and a third whose gap is too narrow for the robot. The outside is larger.
const SITE: &str = "shapes:
  - wall: [[-3, -3], [5, -3], [5, 3], [-3, 3], [-3, -3]]
  - wall: [[0, -3], [0, -0.6]]
  - wall: [[0, 0.6], [0, 3]]
  - wall: [[3, -3], [3, 0]]
  - wall: [[3, 0.45], [3, 3]]
params: {max_vel_x: 1.0, acc_lim_x: 1.5, planner: dwa}
";
const LANE: &str = "start: [0, 0, 0]\ngoal: [6, 0, 0]\nshapes: []\nparams: {max_vel_x: 1.0, acc_lim_x: 1.0}\n";

fn site() -> Folder {
    let folder = Folder::new();
    folder.write("site.yaml", SITE);
    folder
}

fn number(line: &Value, pointer: &str) -> f64 {
    line.pointer(pointer).unwrap().as_f64().unwrap()
}

fn ends(ran: &Ran) -> Vec<[Value; 2]> {
    ran.lines().iter().map(|line| [line["start"].clone(), line["goal"].clone()]).collect()
}

#[test]
fn trips_fit_the_robot_and_follow_from_the_seed_but_not_from_the_settings() {
    let folder = site();
    let ran = folder.sim("site.yaml --trips 6 --json");
    assert_eq!((ran.status, ran.lines().len()), (0, 6), "{}{}", ran.out, ran.err);
    for line in ran.lines() {
        assert!(
            ["/start/0", "/start/1", "/goal/0", "/goal/1"].iter().all(|at| number(&line, at).abs() < 3.0),
            "{line}"
        );
        assert!(number(&line, "/distance_m") > 1.5 && number(&line, "/final_error_m") <= 0.25, "{line}");
    }
    assert_eq!(ends(&folder.sim("site.yaml --trips 2 --json -j 1 -p guard_margin:=0.05")), ends(&ran)[..2]);
    assert_ne!(ends(&folder.sim("site.yaml --trips 1 --json --seed 1")), ends(&ran)[..1]);
}

#[test]
fn bad_stations_are_named_and_the_others_stay_text_in_every_output() {
    let folder = site();
    let name = "<b>\"R&D\"</b>/..";
    let rows = "Hall,2,1,0\nWall,0,2,0\nCupboard,4,0,0\nTypo,1o,0,0\nAfar,90,0,0\nTotal,1,1,0";
    folder.write("stations.csv", format!("name,x,y,yaw\n\"{}\",-2,0,0\n{rows}", name.replace('"', "\"\"")));
    let ran =
        folder.sim("site.yaml --trips 2 --stations stations.csv --json -q --junit j.xml --report r.html --trace t");
    assert_eq!((ran.status, ran.err.lines().count()), (0, 5), "{}", ran.err);
    assert!(["Wall", "Cupboard", "Typo", "Afar"].iter().all(|bad| ran.err.contains(&format!("\"{bad}\" is skipped"))));
    let lines = ran.lines();
    assert!(lines[0]["from"] == lines[1]["to"] && lines.iter().any(|line| line["from"] == name));
    let [junit, page] = ["j.xml", "r.html"].map(|file| String::from_utf8(folder.read(file)).unwrap());
    assert!(junit.contains("&lt;b&gt;&quot;R&amp;D&quot;") && !junit.contains(name) && !page.contains("<b>\\\"R"));
    assert!(folder.has("t/site_002.csv"));
}

#[test]
fn the_figures_of_a_run_agree_with_its_trace() {
    let folder = Folder::new();
    let (rows, line) = (folder.trace("short", ""), &folder.sim("short.yaml --json").lines()[0]);
    let most = |of: &dyn Fn(usize) -> f64| (10..rows.len()).map(|at| of(at).abs()).fold(0.0, f64::max);
    let (closest, last) = (rows.iter().min_by(|a, b| a[10].total_cmp(&b[10])).unwrap(), &rows[rows.len() - 1]);
    let figures = [
        ("/min_clearance_at/0", closest[1]),
        ("/min_clearance_time_s", closest[0]),
        ("/final_error_m", (last[1] - 2.0).hypot(last[2] - 0.5)),
        ("/final_error_rad", last[3].abs()),
        ("/max_acc_m_s2", most(&|at| (rows[at][4] - rows[at - 10][4]) / 0.1)),
        ("/max_lateral_acc_m_s2", most(&|at| rows[at][4] * rows[at][6])),
    ];
    for (field, value) in figures {
        assert!((number(line, field) - value).abs() < 1e-3, "{field} is not {value} in {line}");
    }
}

#[test]
fn a_missed_requirement_gives_status_1_and_one_failure_of_its_trip() {
    let folder = Folder::new();
    folder.write("lane.yaml", LANE);
    for (bound, status) in [(9, 0), (4, 1)] {
        let ran =
            folder.sim(&format!("short.yaml lane.yaml --require distance_m<={bound} --require time_s>1 --junit j.xml"));
        let junit = String::from_utf8(folder.read("j.xml")).unwrap();
        let failures: Vec<_> =
            junit.split("<testcase ").skip(1).map(|case| case.matches("<failure ").count()).collect();
        assert_eq!((ran.status, failures), (status, vec![0, status as usize]), "{junit}");
        assert_eq!(ran.out.contains("distance_m<=4 is missed: it is "), status == 1);
    }
}

#[test]
fn a_baseline_is_compared_trip_by_trip() {
    let folder = Folder::new();
    folder.write("lane.yaml", LANE);
    let before = folder.sim("short.yaml lane.yaml --json");
    folder.write("before.json", &before.out);
    let slower = "lane.yaml short.yaml -p max_vel_x:=0.3 --baseline before.json";
    let line = &folder.sim(&format!("{slower} --json")).lines()[0];
    let change = number(line, "/time_s") - number(&before.lines()[1], "/time_s");
    assert!(change > 5.0 && (number(line, "/baseline/time_change_s") - change).abs() < 1e-6, "{line}");
    let ran = folder.sim(&format!("{slower} --require baseline.time_change_s<=5"));
    assert!(ran.status == 1 && ran.out.contains("(0 quicker, 2 slower)"), "{}", ran.out);
}

#[test]
fn bad_input_to_the_gate_is_named_before_anything_is_driven_or_written() {
    let folder = site();
    folder.write("before.json", folder.sim("site.yaml --trips 2 --json").out);
    folder.write("one.csv", "name,x,y\nHall,2,1");
    folder.write("mine.xml", "<robot/>");
    let cases = [
        ("--trips 2 --require min_clearence_m>=0.1", "`min_clearance_m`"),
        ("--trips 2 --require baseline.time_s<9", "needs --baseline"),
        ("--trips 2 --seed 5 --baseline before.json", "the start of site_001"),
        ("--trips 3 --baseline before.json", "no site_003"),
        ("--trips 1 --baseline before.json", "has site_002"),
        ("--trips 2 --baseline site.yaml", "not what `sim --json` prints"),
        ("--trips 2 --baseline before.json --junit before.json", "an input"),
        ("--trips 2 --junit mine.xml", "not overwritten"),
        ("--trips 2 --stations one.csv", "one.csv: trips need two"),
        ("--trips 2 --speed-mask gone.yaml", "gone.yaml"),
        ("--trips 2 -p robot_radius:=5", "no free place"),
        ("--trips 0", "--trips"),
    ];
    for (flags, words) in cases {
        let ran = folder.sim(&format!("site.yaml {flags} --trace traces"));
        assert!(ran.status == 2 && ran.out.is_empty() && ran.err.contains(words), "{flags}: {}", ran.err);
    }
    assert!(!folder.has("traces") && folder.read("mine.xml") == b"<robot/>");
}

#[test]
fn a_warning_is_shown_once_and_not_at_all_when_quiet() {
    let folder = site();
    let flags = "short.yaml demo -p obstacle_source:=scan";
    assert_eq!(folder.sim(flags).err.matches("no `lasers`").count(), 1);
    assert_eq!(folder.sim(&format!("{flags} --quiet")).err, "");
}

#[test]
fn a_map_with_no_ends_is_drawn_without_the_unknown_round_it() {
    let folder = Folder::new();
    let shade = |x, y| {
        image::Luma([if (200..300).contains(&x) && (200..280).contains(&y) {
            254u8
        } else {
            205 * u8::from(x * y > 0)
        }])
    };
    image::GrayImage::from_fn(400, 400, shade).save(folder.0.path().join("map.png")).unwrap();
    folder.write("map.yaml", "image: map.png\nresolution: 0.1\norigin: [-20, -20, 0]");
    assert!(folder.sim("map.yaml --picture run.png").err.contains("run.png shows the map"));
    let picture = image::load_from_memory(&folder.read("run.png")).unwrap().into_rgb8();
    assert!(2 * picture.pixels().filter(|pixel| pixel[0] == 247).count() > picture.pixels().len());
}

#[test]
fn a_keepout_zone_bars_the_plan_and_the_costmap_but_is_no_obstacle() {
    let folder = Folder::new();
    folder.write("lane.yaml", LANE);
    folder.write("zone.yaml", "shapes: [{box: [2.5, -0.4, 3.5, 0.4]}]");
    for flags in ["", "--blind"] {
        let line = &folder.sim(&format!("lane.yaml --keepout-mask zone.yaml --json {flags}")).lines()[0];
        assert_eq!([number(line, "/in_keepout_s"), number(line, "/min_clearance_m")], [0.0, 100.0], "{line}");
        assert!(line["outcome"] == "reached" && number(line, "/off_plan_max_m") + number(line, "/distance_m") > 5.9);
        assert_eq!(number(line, "/off_plan_max_m") > 0.6, flags == "--blind", "{line}");
    }
    folder.write("base.yaml", "lasers: [{}]\nparams: {obstacle_source: scan}");
    let unseen = folder.sim("lane.yaml --keepout-mask zone.yaml --blind --base base.yaml --json");
    assert!(unseen.err.contains("bar only the plan") && number(&unseen.lines()[0], "/in_keepout_s") > 1.0);
}

#[test]
fn a_speed_zone_is_entered_at_the_limit_that_nav2_would_give_it() {
    let folder = Folder::new();
    let zone = "costs: [{box: [2, -1, 4, 1], cost: 60}]\n";
    let server = "info: {ros__parameters: {type: 2, mask_topic: mask, base: 0.9, multiplier: -0.01}}";
    folder.write("lane.yaml", format!("{LANE}speed_mask: zone.yaml"));
    folder.write(
        "nav2.yaml",
        format!("controller_server: {{ros__parameters: {{controller_frequency: 20.0}}}}\n{server}"),
    );
    let cases = [("", "", 0.4), ("", "--params nav2.yaml", 0.3), ("type: 1", "--params nav2.yaml", 0.6)];
    for (keys, flags, limit) in cases {
        folder.write("zone.yaml", format!("{zone}{keys}"));
        let rows = folder.trace("lane", flags);
        let top = |from: f64, to: f64| {
            rows.iter().filter(|row| (from..to).contains(&row[1])).fold(0.0, |top, row| row[4].max(top))
        };
        assert!((limit - 0.05..limit + 1e-6).contains(&top(2.0, 4.0)), "{keys} {flags}: {}", top(2.0, 4.0));
        assert!(top(0.0, 2.0).min(top(4.0, 6.0)) > 0.8);
    }
}

#[test]
fn tuning_is_seeded_and_its_overlay_gives_the_time_that_it_reports() {
    let folder = Folder::new();
    folder.write("slow.yaml", "controller_server: {ros__parameters: {FollowPath: {planner: dwa, sim_time: 6.0}}}");
    let tune = |flags: &str| folder.run("tune", &format!("short.yaml --params slow.yaml --evaluations 12 {flags}"));
    let (ran, _) = (
        tune("--out a.yaml --require min_clearance_m>=0.05"),
        tune("--out b.yaml --require min_clearance_m>=0.05 -j 1"),
    );
    assert!(ran.status == 0 && folder.read("a.yaml") == folder.read("b.yaml"), "{}{}", ran.out, ran.err);
    let time = |flags: &str| {
        number(&folder.sim(&format!("short.yaml --params slow.yaml --json {flags}")).lines()[0], "/time_s")
    };
    let (before, after) = (time(""), time("--params a.yaml"));
    assert!(after < before && ran.out.contains(&format!("from {before:.2} s to {after:.2} s")), "{}", ran.out);

    assert_eq!(tune("--out a.yaml --require time_s<=1").status, 1);
    assert_eq!(tune("--out slow.yaml").status, 2);
    assert!(folder.read("a.yaml") == folder.read("b.yaml"));
}
