//! `tautline check`, run as a user runs it.

use std::process::{Command, Output};

const DWB_FILE: &str = "\
controller_server:
  ros__parameters:
    ontroller_frequency: 5.0
    controller_plugins: [FollowPath, Slow]
    FollowPath:
      plugin: dwb_core::DWBLocalPlanner
      max_vel_x: 0.6  # größer
      max_speed_xy: 0.5
      stateful: False
      critics: [PathDist]
    Slow:
      max_vel_x: 0.1
";

/// Runs `check` on a file of these bytes, with at most 1 GiB of address space and a minute of CPU time.
fn check(bytes: impl AsRef<[u8]>, flags: &[&str]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("robot.yaml"), bytes).unwrap();
    let capped = ["-c", "ulimit -v 1048576; ulimit -t 60; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_tautline")];
    Command::new("sh").args(capped).args(["check", "robot.yaml"]).args(flags).current_dir(&folder).output().unwrap()
}

fn json(bytes: impl AsRef<[u8]>, flags: &[&str]) -> serde_json::Value {
    let output = check(bytes, &[&["--json"], flags].concat());
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let output = check(bytes, &["--json"]);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn json_maps_each_name_to_the_value_in_effect() {
    let report = json(DWB_FILE, &["-p", "sim_time:=2"]);
    let values = ["planner", "max_vel_x", "stateful", "sim_time", "dt_ref"].map(|name| &report["parameters"][name]);
    assert_eq!(serde_json::json!(values), serde_json::json!(["dwa", 0.5, false, 2.0, 0.3]));
    assert_eq!(report["controllers"], serde_json::json!(["FollowPath", "Slow"]));
    let is_the_slip = |note: &serde_json::Value| note["topic"] == "slip" && note["key"] == "ontroller_frequency";
    assert!(report["notes"].as_array().unwrap().iter().any(is_the_slip));
    assert_eq!(json(DWB_FILE, &["--controller", "Slow"])["parameters"]["max_vel_x"], 0.1);
}

#[test]
fn a_person_is_told_each_kind_of_thing() {
    let [short, text] = [&[][..], &["--all"]].map(|flags| String::from_utf8(check(DWB_FILE, flags).stdout).unwrap());
    assert!(short.starts_with("Warning: unsafe") && !short.contains("Taken\n") && short.contains("--all"), "{short}");
    let expected = [
        "Taken\n",
        "No effect here\n  FollowPath.critics\n",
        "lowers max_vel_x from 0.6 to 0.5",
        "did you mean controller_frequency?",
        "Warning: unsafe or contradictory\n  FollowPath.footprint",
        "0.5 m/s forwards, 0 m/s backwards",
    ];
    assert!(expected.iter().all(|words| text.contains(words)), "{text}");
}

#[test]
fn stock_values_are_not_called_unsafe_and_the_printed_lines_mend_every_warning() {
    let stock = "\
controller_server: {ros__parameters: {FollowPath: {plugin: nav2_mppi_controller::MPPIController,
  vx_max: 0.5, vx_min: -0.35, wz_max: 1.9, ax_max: 3.0, ax_min: -3.0, az_max: 3.5}}}
local_costmap: {local_costmap: {ros__parameters: {update_frequency: 5.0, publish_frequency: 2.0, robot_radius: 0.22}}}
velocity_smoother: {ros__parameters: {max_velocity: [0.5, 0.0, 2.0], min_velocity: [-0.5, 0.0, -2.0],
  max_accel: [2.5, 0.0, 3.2], max_decel: [-2.5, 0.0, -3.2]}}
";
    let text = String::from_utf8(check(stock, &[]).stdout).unwrap();
    assert!(text.contains("warnings      5") && !text.contains("unsafe"), "{text}");
    assert_eq!(check(stock, &["--strict"]).status.code(), Some(1));
    // A costmap that is updated more often must then be published more often too.
    for stock in [stock, &stock.replace("update_frequency: 5.0", "update_frequency: 1.0")] {
        let folder = tempfile::tempdir().unwrap();
        let fix = folder.path().join("fix.yaml").into_os_string().into_string().unwrap();
        assert!(check(stock, &["--fix", &fix]).status.success());
        let mended = check(stock, &[&fix, "--strict"]);
        assert!(mended.status.success(), "{}", String::from_utf8_lossy(&mended.stdout));
    }
    assert_eq!(check(stock, &["--fix", "robot.yaml"]).status.code(), Some(2));
}

#[test]
fn a_file_saved_on_windows_gives_the_same_result() {
    let windows = format!("\u{feff}{}", DWB_FILE.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!([json(windows, &[]), json(utf16, &[])], [json(DWB_FILE, &[]), json(DWB_FILE, &[])]);
}

#[test]
fn a_bad_value_names_the_file_the_key_and_the_cause() {
    let error = refusal(DWB_FILE.replace("0.6", "0,6"));
    assert!(error.contains("robot.yaml: FollowPath.max_vel_x: must be a number, not \"0,6\""), "{error}");
}

#[test]
fn files_beyond_the_limits_are_refused_within_a_cap_on_memory_and_time() {
    let level = |n: usize| format!("a{}: &a{} [{}]\n", n + 1, n + 1, format!("*a{n}, ").repeat(9));
    let cases = [
        ("# padding\n".repeat(500_000), "limit of 4 MiB"),
        ("[".repeat(4_000_000), "limit of 32 levels"),
        ("{a: ".repeat(1_000_000), "limit of 32 levels"),
        (format!("[{}]", "0,".repeat(2_000_000)), "limit of 1000000 values"),
        ("a0: &a0 ha\n".to_string() + &(0..20).map(level).collect::<String>(), "limit"),
    ];
    for (text, limit) in cases {
        let error = refusal(text);
        assert!(error.contains(limit) && error.len() < 500, "{error}");
    }
}
