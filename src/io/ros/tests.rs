//! The running node with a planner that panics or hangs. No input makes one, so the Python tests cannot show this.

use std::cell::RefCell;
use std::process::{Command, ExitCode};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};
use std::{env, thread};

use r2r::diagnostic_msgs::msg::DiagnosticArray;
use r2r::{Context, Node, QosProfile};

use super::arguments::Arguments;
use super::intake::Intake;
use super::planning::{Core, Job, Report};
use super::publisher::CdrPublisher;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::Topic;
use crate::io::inputs::msg::{self, Cdr, OccupancyGrid, Odometry, Path, Status};
use crate::world::Costmap;

const ISOLATED: &str = "TAUTLINE_TEST_ISOLATED";
const NODE: &str = "node -p max_vel_x:=0.5 -p acc_lim_x:=1.0 -p cycle_timeout:=0.5 -p odom_timeout:=0 \
    -p costmap_timeout:=0 -p movement_time_allowance:=600";

static PANICS: AtomicBool = AtomicBool::new(false);
static HANGS: AtomicBool = AtomicBool::new(false);

fn faulty_cycle(core: &mut Core, job: &Job) -> Report {
    assert!(!PANICS.load(Ordering::Relaxed), "told to");
    while HANGS.load(Ordering::Relaxed) {
        thread::sleep(Duration::from_millis(10));
    }
    core.cycle(job)
}

/// Whether this process can reach no robot. If it is not so, it runs the present test in one that is.
fn is_isolated() -> bool {
    if env::var_os(ISOLATED).is_some() {
        return true;
    }
    let logs = tempfile::tempdir().unwrap();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap()])
        .envs([(ISOLATED, "1"), ("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")])
        .env("ROS_LOCALHOST_ONLY", if r2r::ROS_DISTRO == "humble" { "1" } else { "0" })
        .env("ROS_DOMAIN_ID", (20 + std::process::id() % 60).to_string())
        .env("ROS_LOG_DIR", logs.path())
        .env_remove("ROS_STATIC_PEERS")
        .env_remove("ROS_DISCOVERY_SERVER")
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && said.contains("1 passed"), "{said}");
    false
}

#[derive(Default)]
struct Heard {
    speeds: Vec<f64>,
    reason: String,
    health: String,
}

/// A base in open space that obeys at once.
struct Base {
    intake: Intake,
    heard: Rc<RefCell<Heard>>,
    odometry: CdrPublisher<Odometry>,
    costmap: CdrPublisher<OccupancyGrid>,
    x: f64,
}

impl Base {
    fn new(node: Node) -> Self {
        let (mut intake, heard) = (Intake::new(node), Rc::<RefCell<Heard>>::default());
        let ([speeds, reason, health], qos) = ([(); 3].map(|()| heard.clone()), [QosProfile::default()]);
        let command = move |cdr: &[u8]| speeds.borrow_mut().speeds.push(msg::Twist::decode(cdr).unwrap().linear[0]);
        let status = move |cdr: &[u8]| reason.borrow_mut().reason = Status::decode(cdr).unwrap().reason;
        let diagnostics = move |it: DiagnosticArray| health.borrow_mut().health = it.status[0].message.clone();
        intake.listen("cmd_vel", msg::Twist::TYPE, &qos, command).unwrap();
        intake.listen("controller_server/status", Status::TYPE, &qos, status).unwrap();
        intake.subscribe("/diagnostics", QosProfile::default(), diagnostics).unwrap();
        let odometry = CdrPublisher::new(&mut intake.node, Topic::Odometry.name(), QosProfile::default()).unwrap();
        let costmap = CdrPublisher::new(&mut intake.node, Topic::Costmap.name(), QosProfile::default()).unwrap();
        Self { intake, heard, odometry, costmap, x: 0.0 }
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(f64, &Heard) -> bool) {
        let (began, step) = (Instant::now(), Duration::from_millis(20));
        loop {
            while self.intake.spin(Duration::ZERO) {}
            let heard = self.heard.borrow();
            let speed = heard.speeds.last().copied().unwrap_or_default();
            if holds(speed, &heard) {
                return;
            }
            assert!(began.elapsed().as_secs() < 90, "waited in vain; the node says: {}", heard.reason);
            self.x += speed * step.as_secs_f64();
            let (now, pose) = (SystemTime::UNIX_EPOCH.elapsed().unwrap().into(), Pose::new(self.x, 0.0, 0.0));
            let grid = Costmap::new(Pose::new(self.x - 3.0, -3.0, 0.0), 0.1, 60, 60, vec![0; 3600]).unwrap();
            self.odometry.send(&Odometry::new(now, "odom", "base_link", pose, Twist::new(speed, 0.0, 0.0)));
            self.costmap.send(&OccupancyGrid::new(now, "odom", grid));
            thread::sleep(step);
        }
    }
}

#[test]
fn a_planner_that_panics_or_hangs_brakes_the_base_and_the_node_lives_on() {
    if !is_isolated() {
        return;
    }
    let (context, namespace) = (Context::create().unwrap(), format!("/test_{}", std::process::id()));
    let mut base = Base::new(Node::create(context.clone(), "base", &namespace).unwrap());
    let running = thread::spawn(move || {
        let arguments = Arguments::sort(NODE.split_whitespace().map(String::from)).unwrap();
        let node = Node::create(context, "controller_server", &namespace).unwrap();
        super::node::run_with(
            Intake::new(node),
            arguments.load("/controller_server").unwrap(),
            &arguments,
            faulty_cycle,
        )
        .unwrap()
    });
    let plan = CdrPublisher::new(&mut base.intake.node, "plan", QosProfile::default().transient_local()).unwrap();
    plan.send(&Path::new(Default::default(), "odom", &[Pose::default(), Pose::new(100.0, 0.0, 0.0)]));
    base.until(|speed, _| speed > 0.4);

    for (fault, word) in [(&PANICS, "panicked"), (&HANGS, "overran")] {
        let before = base.heard.borrow().speeds.len();
        fault.store(true, Ordering::Relaxed);
        base.until(|speed, heard| speed == 0.0 && [&heard.reason, &heard.health].iter().all(|it| it.contains(word)));
        assert!(
            base.heard.borrow().speeds[before..].iter().any(|speed| (0.01..0.3).contains(speed)),
            "it did not brake"
        );

        fault.store(false, Ordering::Relaxed);
        base.until(|speed, heard| speed > 0.4 && !heard.health.contains(word));
    }

    // Nor does a planner that hangs keep the node from ending.
    HANGS.store(true, Ordering::Relaxed);
    base.until(|_, heard| heard.reason.contains("overran"));
    Command::new("sh").args(["-c", &format!("kill {}", std::process::id())]).status().unwrap();
    assert_eq!(running.join().unwrap(), ExitCode::SUCCESS);
}
