//! The controller through its interface, on a base that obeys exactly.

use crate::controller::{Controller, Decision, State};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::robot::{Input, Limits, Motion, SpeedLimit};
use crate::route::Plan;
use crate::world::{Costmap, Obstacle};

const PLANNERS: [&str; 2] = ["teb", "dwa"];

struct Rig {
    controller: Controller,
    motion: Motion,
    /// The command that is on its way.
    pending: Twist,
}

impl Rig {
    fn new(planner: &str, occupied: impl Fn(f64, f64) -> bool) -> Self {
        let mut params = Params::default();
        params.set("planner", planner).unwrap();
        let mut controller = Controller::new(&params);
        controller.set_costmap(&Costmap::drawn(occupied));
        controller.set_plan(Self::plan());
        Self {
            controller,
            motion: Motion { pose: Pose::new(-3.0, 0.0, 0.0), ..Motion::default() },
            pending: Twist::ZERO,
        }
    }

    fn plan() -> Plan {
        Plan::new(&[Pose::new(-3.0, 0.0, 0.0), Pose::new(3.0, 0.0, 0.0)]).unwrap()
    }

    fn input(&self) -> Input {
        Input::new(self.motion.time, self.motion.pose, self.motion.velocity)
    }

    fn obey(&mut self, decision: Decision) -> Decision {
        let limits = Limits::new(&self.controller.params().robot);
        for _ in 0..5 {
            self.motion.accelerate(&limits, self.pending, 0.01);
            self.motion.coast(0.01);
        }
        self.pending = decision.velocity;
        decision
    }

    fn run(&mut self, cycles: usize) -> Decision {
        let decision = self.controller.step(&self.input());
        let decision = self.obey(decision);
        if cycles > 1 { self.run(cycles - 1) } else { decision }
    }
}

#[test]
fn it_says_what_it_waits_for_and_sends_no_motion() {
    let mut controller = Controller::new(&Params::default());
    let moving = Input::new(0.0, Pose::default(), Twist::new(0.3, 0.0, 0.0));
    let idle = controller.step(&moving);
    assert_eq!(
        (idle.state, idle.command, idle.reason.to_string().as_str()),
        (State::Idle, Twist::ZERO, "waiting for a plan")
    );
    controller.set_plan(Rig::plan());
    let waiting = controller.step(&Input { time: 0.05, ..moving });
    assert_eq!(
        (waiting.state, waiting.command, waiting.reason.to_string().as_str()),
        (State::Waiting, Twist::ZERO, "waiting for a costmap")
    );
}

#[test]
fn a_pose_that_is_no_number_brakes_and_driving_resumes_after_it() {
    let mut rig = Rig::new("teb", |_, _| false);
    let mut speed = rig.run(40).command.vx;
    while speed > 0.0 {
        let decision = rig.controller.step(&Input { pose: Pose::new(f64::NAN, 0.0, 0.0), ..rig.input() });
        assert!(
            decision.state == State::Waiting && (speed - 0.025 - 1e-9..speed).contains(&decision.command.vx),
            "{decision:?}"
        );
        speed = rig.obey(decision).command.vx;
    }
    assert_eq!(rig.run(400).state, State::Reached);
}

#[test]
fn it_stays_arrived_when_the_goal_is_sent_again() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |_, _| false);
        assert_eq!(rig.run(400).state, State::Reached);
        rig.controller.set_plan(Rig::plan());
        assert_eq!(rig.run(1).state, State::Reached);
        assert!(rig.motion.pose.distance(&Pose::new(3.0, 0.0, 0.0)) < 0.15);
    }
}

#[test]
fn a_speed_limit_and_another_planner_take_effect_while_it_drives() {
    let mut rig = Rig::new("teb", |_, _| false);
    assert!(rig.run(40).command.vx > 0.49);
    rig.controller.set_speed_limit(SpeedLimit::Absolute(0.2));
    assert!((0.19..=0.2).contains(&rig.run(20).command.vx));
    let mut params = rig.controller.params().clone();
    params.set("planner", "dwa").unwrap();
    rig.controller.set_params(&params);
    assert!((0.19..=0.2).contains(&rig.run(1).command.vx));
    assert!(rig.controller.candidates().len() >= 400 && rig.controller.costs()[0].0 == "heading");
}

#[test]
fn it_goes_on_when_a_blockage_clears() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |x, _| (0.0..0.1).contains(&x));
        let blocked = rig.run(200);
        assert_eq!((blocked.state, blocked.command), (State::Blocked, Twist::ZERO));
        rig.controller.set_costmap(&Costmap::drawn(|_, _| false));
        assert_eq!(rig.run(200).state, State::Reached);
    }
}

#[test]
fn it_passes_a_standing_obstacle_that_only_the_topic_tells_of() {
    for (planner, radius) in PLANNERS.into_iter().flat_map(|planner| [(planner, 0.2), (planner, 0.5)]) {
        let mut rig = Rig::new(planner, |_, _| false);
        rig.controller.set_obstacles(&[Obstacle::new(&[[0.0, 0.0]], radius, [0.0, 0.0], 0.0).unwrap()]).unwrap();
        let least = (0..500).map(|_| rig.run(1).clearance.unwrap()).fold(1.0, f64::min);
        assert!(least > 0.05 && rig.run(1).state == State::Reached, "{planner}, {radius}: {least} m, {:?}", rig.run(1));
    }
}

#[test]
fn a_base_that_can_go_sideways_ends_up_facing_where_it_goes() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |_, _| false);
        let mut params = rig.controller.params().clone();
        params.set("max_vel_y", 0.3).unwrap();
        params.set("max_vel_trans", 0.5).unwrap();
        rig.controller.set_params(&params);
        rig.motion.pose = Pose::new(-3.0, 0.4, 0.5);
        assert!(rig.run(10).command.vy < -0.05, "{planner}");
        let command = rig.run(170).command;
        assert!(
            rig.motion.pose.yaw.abs() < 0.15 && command.vx > 0.47,
            "{planner}: {command:?} at {:?}",
            rig.motion.pose
        );
    }
}

#[test]
fn asking_for_candidates_changes_no_command() {
    for planner in PLANNERS {
        let [mut asked, mut left] = [(); 2].map(|()| Rig::new(planner, |x, y| x.hypot(y) < 0.3));
        for _ in 0..120 {
            assert_eq!(asked.run(1), left.run(1));
            assert!(!asked.controller.candidates().is_empty() && !asked.controller.trajectory().is_empty());
        }
    }
}

#[test]
fn a_steady_cycle_allocates_nothing() {
    let posts = |shift: f64| {
        move |x: f64, y: f64| {
            [(-1.0, 0.1), (0.5, -0.9), (0.7, 0.7)].iter().any(|(px, py)| (x - px).hypot(y - py - shift) < 0.2)
        }
    };
    let costmaps = [0.0, 0.05].map(|shift| Costmap::drawn(posts(shift)));
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, posts(0.0));
        rig.run(1);
        let counted = allocation_counter::measure(|| {
            for cycle in 0..150 {
                rig.controller.set_costmap(&costmaps[cycle % 2]);
                rig.run(2);
            }
        });
        assert_eq!((counted.count_total, rig.run(60).state), (0, State::Reached), "{planner}");
    }
}

#[test]
fn under_a_lowered_speed_limit_it_slows_no_harder_than_it_may() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |_, _| false);
        let mut speed = rig.run(40).command.vx;
        let mut params = rig.controller.params().clone();
        params.set("max_vel_x", 0.1).unwrap();
        rig.controller.set_params(&params);
        for _ in 0..20 {
            let next = rig.run(1).command.vx;
            assert!(speed - next < 0.025 + 1e-9, "{planner}: from {speed} to {next}");
            speed = next;
        }
        assert!((0.05..=0.1).contains(&speed), "{planner}: {speed}");
    }
}

#[test]
fn a_change_of_parameters_that_do_not_concern_the_driving_changes_no_command() {
    for planner in PLANNERS {
        let [mut changed, mut left] = [(); 2].map(|()| Rig::new(planner, |x, y| x.hypot(y) < 0.3));
        for cycle in 0..150 {
            let mut params = changed.controller.params().clone();
            params.set("movement_time_allowance", 100 + cycle).unwrap();
            changed.controller.set_params(&params);
            assert_eq!(changed.run(1), left.run(1), "{planner}, cycle {cycle}");
        }
    }
}

#[test]
fn a_dead_twist_is_named_in_the_reason() {
    let mut rig = Rig::new("teb", |_, _| false);
    let reasons = (0..60).map(|_| {
        let decision = rig.controller.step(&Input { velocity: Twist::ZERO, ..rig.input() });
        rig.obey(decision).reason.to_string()
    });
    assert!(reasons.last().unwrap().contains("twist disagrees"));
    assert!(rig.controller.base_estimate().doubts_twist);
}

/// 30 m square about the origin in 5 cm cells.
fn large_costmap(occupied: impl Fn(f64, f64) -> bool) -> Costmap {
    let centre = |cell: i32| f64::from(cell) * 0.05 - 14.975;
    let cells = (0..600 * 600).map(|i| 100 * i8::from(occupied(centre(i % 600), centre(i / 600))));
    Costmap::new(Pose::new(-15.0, -15.0, 0.0), 0.05, 600, 600, cells.collect()).unwrap()
}

#[test]
fn of_a_large_costmap_only_a_window_is_worked_on_and_it_follows_the_robot() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |_, _| false);
        rig.controller.set_costmap(&large_costmap(|x, y| (x - 6.0).hypot(y) < 0.3));
        rig.controller.set_plan(Plan::new(&[rig.motion.pose, Pose::new(9.0, 0.0, 0.0)]).unwrap());
        for _ in 0..600 {
            assert!(rig.run(1).clearance > Some(0.02) && rig.controller.world.field.size() < [170, 170]);
        }
        assert_eq!(rig.run(1).state, State::Reached, "{planner}");
    }
}

#[test]
fn a_way_round_that_leaves_the_window_is_still_found() {
    for planner in PLANNERS {
        let mut rig = Rig::new(planner, |_, _| false);
        rig.controller.set_costmap(&large_costmap(|x, y| x.abs() < 0.1 && y.abs() < 5.5));
        let reached = (0..1200).any(|_| rig.run(1).state == State::Reached);
        assert!(reached, "{planner}: {:?} at {:?}", rig.run(1), rig.motion.pose);
    }
}
