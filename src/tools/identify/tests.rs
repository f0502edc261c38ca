//! Bases with known values, driven by physics that shares nothing with the model.

use std::path::Path;

use super::axis::Estimate;
use super::findings::Findings;
use super::overlay::Overlay;
use super::recording::{Recording, Sample};
use super::trace::parse;
use crate::geometry::{Pose, Twist};
use crate::io::param_files::Sources;
use crate::params::{Params, Robot};

const STEP: f64 = 0.002;
const STEPS_IN_PERIOD: usize = 25;

#[derive(Clone, Copy, Debug)]
struct Base {
    delay: f64,
    lag: f64,
    gain: f64,
    acceleration: f64,
    braking: f64,
    dead_band: f64,
    traction: f64,
    noise: f64,
}

const FREE: Base = Base {
    delay: 0.1,
    lag: 0.2,
    gain: 1.0,
    acceleration: 1e3,
    braking: 1e3,
    dead_band: 0.0,
    traction: 1e3,
    noise: 0.005,
};
const WEAK: Base = Base { acceleration: 0.8, braking: 1.4, lag: 0.08, ..FREE };

impl Base {
    fn rate(&self, speed: f64, command: f64) -> f64 {
        let gap = if command.abs() < self.dead_band { 0.0 } else { self.gain * command } - speed;
        let limit = if gap * speed < 0.0 { self.braking } else { self.acceleration };
        (gap / self.lag).clamp(-limit, limit)
    }

    /// A controller that ramps at `ramp` to each of `targets` in turn, for two seconds each, at 20 Hz.
    fn drive(&self, targets: &[[f64; 2]], ramp: f64) -> Recording {
        let (mut recording, mut random) = (Recording::default(), fastrand::Rng::with_seed(7));
        let (mut pose, mut velocity, mut command) = (Pose::default(), Twist::ZERO, Twist::ZERO);
        for step in 0..targets.len() * 1000 {
            let time = step as f64 * STEP;
            if step % STEPS_IN_PERIOD == 0 {
                let ([vx, wz], most) = (targets[step / 1000], ramp * STEP * STEPS_IN_PERIOD as f64);
                command.vx += (vx - command.vx).clamp(-most, most);
                command.wz += (wz - command.wz).clamp(-most, most);
                recording.commands.push((time, command));
                let mut noise = || self.noise * 12f64.sqrt() * (random.f64() - 0.5);
                let velocity = Twist::new(velocity.vx + noise(), 0.0, velocity.wz + noise());
                recording.samples.push(Sample { time, pose, velocity });
            }
            let acting = recording.commands.iter().rfind(|(sent, _)| sent + self.delay <= time + 1e-9);
            let acting = acting.map_or(Twist::ZERO, |(_, command)| *command);
            let Twist { vx, vy, wz } = velocity;
            let wanted = [self.rate(vx, acting.vx) - wz * vy, wz * vx - vy / 0.02];
            let share = (self.traction / wanted[0].hypot(wanted[1])).min(1.0);
            let rates = [share * wanted[0] + wz * vy, share * wanted[1] - wz * vx, self.rate(wz, acting.wz)];
            velocity = Twist::from_axes(|axis| velocity.axes()[axis] + STEP * rates[axis]);
            pose = pose.advanced(velocity, STEP);
        }
        recording
    }
}

const TRIP: [[f64; 2]; 7] = [[1.0, 0.3], [0.2, -1.0], [1.2, 0.0], [0.0, 1.1], [-0.5, 0.0], [0.9, -0.8], [0.0, 0.0]];

fn identify(recording: Recording) -> Findings {
    Findings::new(&mut [recording], &Robot::default(), &|| ()).unwrap()
}

#[track_caller]
fn assert_finds(estimate: Estimate, truth: f64, tolerance: f64) {
    assert!((estimate.value - truth).abs() <= tolerance, "{estimate:?} for {truth}");
    assert!((estimate.low - STEP..=estimate.high + STEP).contains(&truth), "{estimate:?} leaves out {truth}");
}

#[test]
fn delay_lag_and_gain_come_out_and_the_controllers_ramp_is_no_limit_of_the_base() {
    for base in [FREE, Base { delay: 0.32, lag: 0.04, gain: 0.8, ..FREE }, Base { delay: 0.02, lag: 0.6, ..FREE }] {
        let findings = identify(base.drive(&TRIP, 1.0));
        for axis in [findings.speed.as_ref().unwrap(), findings.turn_rate.as_ref().unwrap()] {
            assert_finds(axis.delay_s, base.delay, 0.025);
            assert_finds(axis.lag_s, base.lag, 0.025);
            assert_finds(axis.gain, base.gain, 0.01);
            assert!(axis.acceleration.limit.is_none() && axis.braking.limit.is_none(), "{findings}");
            assert!(axis.timing_known && axis.dead_band.is_none(), "{findings}");
        }
        assert!(findings.traction.as_ref().unwrap().limit.is_none() && findings.sideways_speed.is_none());
        assert_eq!(findings.warnings.len(), if base.gain < 1.0 { 2 } else { 0 });
    }
}

#[test]
fn limits_show_where_the_commands_ask_for_more_and_are_not_taken_for_sliding() {
    let findings = identify(WEAK.drive(&TRIP, 3.0));
    for axis in findings.axes().into_iter().flatten() {
        assert_finds(axis.acceleration.limit.unwrap(), WEAK.acceleration, 0.03);
        assert_finds(axis.braking.limit.unwrap(), WEAK.braking, 0.05);
        assert_finds(axis.delay_s, WEAK.delay, 0.02);
    }
    assert!(findings.traction.unwrap().limit.is_none());
}

#[test]
fn noisy_odometry_does_not_hide_a_limit() {
    let speed = identify(Base { noise: 0.04, ..WEAK }.drive(&TRIP, 3.0)).speed.unwrap();
    assert_finds(speed.acceleration.limit.unwrap(), WEAK.acceleration, 0.05);
    assert_finds(speed.braking.limit.unwrap(), WEAK.braking, 0.15);
}

#[test]
fn a_dead_band_lies_between_the_commands_that_were_ignored_and_obeyed() {
    let targets = [[0.04, 0.5], [0.5, 0.07], [0.07, -0.09], [0.12, 0.12], [-0.09, -0.6], [0.3, 0.0]];
    let findings = identify(Base { dead_band: 0.1, lag: 0.1, ..FREE }.drive(&targets, 2.0));
    findings.axes().into_iter().flatten().for_each(|axis| assert_finds(axis.dead_band.unwrap(), 0.1, 0.015));
    let values = Overlay::new(&findings, &[]).unwrap().values().to_vec();
    assert!(values.iter().any(|&(name, value)| name == "deadband_xy" && (0.1..0.13).contains(&value)), "{values:?}");
}

#[test]
fn sliding_in_curves_gives_the_traction_and_less_is_written() {
    let targets = [[1.5, 0.0], [1.5, 1.2], [1.5, 0.0], [1.5, -1.2], [1.5, 0.0], [0.0, 0.0]];
    let base = Base { lag: 0.05, ..FREE };
    assert!(identify(base.drive(&targets, 1.2)).traction.unwrap().limit.is_none());
    let findings = identify(Base { traction: 1.5, ..base }.drive(&targets, 1.2));
    assert!((findings.traction.as_ref().unwrap().limit.unwrap().value - 1.5).abs() < 0.05, "{findings}");
    let values = Overlay::new(&findings, &[]).unwrap().values().to_vec();
    assert!(values.iter().any(|&(name, value)| name == "max_traction" && (1.2..1.4).contains(&value)), "{values:?}");
}

#[test]
fn steering_that_fails_while_the_wheels_spin_shows_the_traction_on_a_straight() {
    let base = Base { acceleration: 1.5, lag: 0.03, ..FREE };
    let mut recording = base.drive(&[[2.0, 0.2], [2.0, -0.2]], 2.5);
    assert!(identify(recording.clone()).traction.unwrap().limit.is_none());
    let (straight, mut pose) = (base.drive(&[[2.0, 0.0]], 2.5), Pose::default());
    for (index, sample) in recording.samples.iter_mut().enumerate() {
        let is_spinning = straight.samples.get(index).is_some_and(|it| it.velocity.vx < 1.9);
        sample.velocity.wz = if is_spinning { 0.0 } else { sample.velocity.wz };
        pose = if is_spinning { straight.samples[index].pose } else { pose.advanced(sample.velocity, 0.05) };
        sample.pose = pose;
    }
    assert!((identify(recording).traction.unwrap().limit.unwrap().value - 1.5).abs() < 0.05);
}

#[test]
fn a_bump_changes_little_and_a_twist_of_zero_gives_way_to_the_poses() {
    let mut bumped = FREE.drive(&TRIP, 1.0);
    bumped.samples[100..112].iter_mut().for_each(|sample| sample.velocity = Twist::new(-2.0, 3.0, 4.0));
    let mut stuck = FREE.drive(&TRIP, 1.0);
    stuck.samples.iter_mut().for_each(|sample| sample.velocity = Twist::ZERO);
    for (recording, warnings) in [(bumped, 0), (stuck, 2)] {
        let findings = identify(recording);
        assert!((findings.speed.as_ref().unwrap().lag_s.value - FREE.lag).abs() < 0.03, "{findings}");
        assert_eq!(findings.warnings.len(), warnings, "{findings}");
    }
}

#[test]
fn what_shows_nothing_is_said_to() {
    let error = |recording| Findings::new(&mut [recording], &Robot::default(), &|| ()).unwrap_err().to_string();
    assert!(error(FREE.drive(&[[0.0; 2]], 1.0)).contains("hardly told to move"));
    assert!(error(Base { gain: -1.0, ..FREE }.drive(&TRIP[..3], 1.0)).contains("does not follow"));
    let mut steady = FREE.drive(&[[0.5, 0.0]; 4], 1.0);
    steady.samples.drain(..90);
    let findings = identify(steady);
    assert!(findings.delay_s.is_none() && findings.not_exercised[0].starts_with("the turn rate"), "{findings}");
    assert!(Overlay::new(&findings, &[]).unwrap().values().is_empty());
}

/// The user's file with the overlay on top.
fn on_top(findings: &Findings, folder: &Path, text: &str) -> (String, Params) {
    let file = folder.join("user.yaml");
    std::fs::write(&file, text).unwrap();
    let (overlay, mut sources) =
        (Overlay::new(findings, std::slice::from_ref(&file)).unwrap().text(), Sources::default());
    sources.add_file(&file).unwrap();
    sources.add_text("overlay", &overlay).unwrap();
    (overlay, sources.load().unwrap().params().clone())
}

#[test]
fn the_file_goes_on_top_of_any_of_the_users_and_raises_no_limit() {
    let (findings, folder) = (identify(WEAK.drive(&TRIP, 3.0)), tempfile::tempdir().unwrap());
    let limits = "acc_lim_x: 2.0, acc_lim_theta: 0.5, max_vel_x: 1.5";
    let own = format!("{{controller_plugins: [Rows], Rows: {{plugin: 'dwb_core::DWBLocalPlanner', {limits}}}}}");
    let files = [
        (format!("r1: {{controller_server: {{ros__parameters: {own}}}}}"), "\nr1/controller_server:\n"),
        (format!("/**: {{ros__parameters: {own}}}"), "\n\"/**\":\n"),
        (format!("TebLocalPlannerROS: {{{limits}}}"), "\ncontroller_server:\n"),
        (format!("{{{limits}}}"), "\ncontroller_server:\n"),
    ];
    for (text, section) in files {
        let (overlay, Params { robot, .. }) = on_top(&findings, folder.path(), &text);
        assert!(overlay.contains(section) && !overlay.contains("theta"), "{overlay}");
        assert!((0.7..=0.8).contains(&robot.acc_lim_x) && (1.25..=1.4).contains(&robot.deceleration()[0]), "{overlay}");
        assert!((robot.command_delay - WEAK.delay).abs() < 0.02 && (robot.response_time - WEAK.lag).abs() < 0.03);
        assert_eq!((robot.acc_lim_theta, robot.deceleration()[2], robot.max_vel_x), (0.5, 0.5, 1.5));
    }
    let blind = Overlay::new(&findings, &[]).unwrap();
    assert!(!blind.text().contains("_lim_") && blind.withheld.len() == 4);
}

#[test]
fn only_an_unedited_file_of_its_own_is_overwritten() {
    let overlay = Overlay::new(&identify(FREE.drive(&TRIP[..2], 1.0)), &[]).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("base.yaml"), overlay.text());
    (0..2).for_each(|_| overlay.save(&Overlay::destination(&path).unwrap()).unwrap());
    for theirs in ["max_vel_x: 1.0\n".into(), text.replace("command_delay", "guard_margin"), format!("{text}x: 1\n")] {
        std::fs::write(&path, theirs).unwrap();
        assert!(Overlay::destination(&path).is_err_and(|error| error.to_string().contains("not overwritten")));
    }
}

#[test]
fn a_traces_command_was_sent_a_row_earlier_however_the_file_was_saved() {
    let text = "t,x,y,yaw,vx,vy,wz,cmd_vx,cmd_vy,cmd_wz\n0.5,0,0,0,0,0,0,0.25,0,0\n1.0,0,0,0,0.1,0,0,0.5,0,1\n";
    let (header, body) = text.split_once('\n').unwrap();
    let saved = [
        text.into(),
        text.replace(',', ";").replace('.', ","),
        format!("{text}1.5,0"),
        format!("Run 7, 3 May\n\n{text}Total,0,0,0,0.1,0,0,0.75,0,1\n"),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!("{header}\ns,m,m,rad,m/s,m/s,rad/s,m/s,m/s,rad/s\n{body}"),
        format!("t,pose,,,odometry,,,cmd,,\n,x,y,yaw,vx,vy,wz,vx,vy,wz\n{body}"),
        text.replace("t,", "Time (ms),").replace("\n0.5", "\n500").replace("1.0", "\"1,000.0\""),
        text.replace("1.0,0,0", "1.0,\u{2212}1,0"),
        text.replace("0.1,0,", "0.1,,"),
    ];
    for text in saved {
        let commands = parse(String::new(), &text).unwrap().commands;
        assert_eq!(commands, [(0.0, Twist::new(0.25, 0.0, 0.0)), (0.5, Twist::new(0.5, 0.0, 1.0))]);
    }
    let error = |from, to| parse(String::new(), &text.replace(from, to)).unwrap_err();
    assert!(error("cmd_wz", "other").starts_with("has no column cmd_wz"));
    assert!(error("0.1", "fast").starts_with("line 3: vx is \"fast\""));
    assert!(error("1.0,0,", "\n\n1,0,0,").starts_with("line 5: has 11 cells"));
    assert!(error("yaw", "yaw (turns)").contains("unit"));
    for blank in ["", "NaN", "#N/A"] {
        let gap =
            parse(String::new(), &format!("{text}1.5,0,0,0,{blank},0,0,0.75,0,0\n2,-1,0,0,0,0,0,0,0,0\n")).unwrap();
        assert_eq!((gap.samples.len(), gap.commands.len(), gap.commands[3].0), (3, 4, 1.5));
        assert!(gap.notes[0].contains("line 4"), "{:?}", gap.notes);
    }
    assert!(error("1.0", "0.5").starts_with("line 3: t is 0.5"));
}
