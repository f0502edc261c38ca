//! Single steps of a cycle, ready to repeat, for benches/core.rs.

use crate::behaviour::{Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::guard::Guard;
use crate::params::Params;
use crate::planner::Planner;
use crate::planner::dwa::DwaPlanner;
use crate::planner::teb::workloads;
use crate::robot::{BaseModel, Input, Motion};
use crate::route::Fixture;
use crate::world::Costmap;

/// Something to time.
pub type Workload = Box<dyn FnMut()>;

fn posts(x: f64, y: f64) -> bool {
    (x - 0.6).rem_euclid(1.3) < 0.15 && (y - 0.45).rem_euclid(1.1) < 0.15
}

/// A robot with `params`, at three quarters of its top speed among posts.
fn fixture(params: &Params) -> Fixture {
    let mut fixture = Fixture::new(params, posts, &[[0.0, 0.0], [1.3, -0.15], [2.6, 0.0]]);
    fixture.planned.0.velocity = Twist::new(0.75 * params.robot.max_vel_x, 0.0, 0.0);
    fixture
}

fn tracker(people: usize) -> Workload {
    let mut track = crate::perception::workloads::tracking(people);
    Box::new(move || _ = std::hint::black_box(track()))
}

fn cloud() -> Workload {
    let mut take = crate::io::inputs::workloads::cloud();
    Box::new(move || _ = std::hint::black_box(take()))
}

/// Each step with its name.
pub fn all(params: &Params) -> Vec<(&'static str, Workload)> {
    let (costmap, mut world) = (Costmap::drawn(posts), fixture(params).world);
    let (swept, mut dwa) = (fixture(params), DwaPlanner::new(&params.dwa));
    let (guarded, mut guard, mut base) = (fixture(params), Guard::new(), BaseModel::new(&params.robot));
    let Motion { pose, velocity, time } = guarded.planned.0;
    base.record(time - base.limits.period, velocity);
    base.believe(&Input::new(time, pose, velocity), &params.robot);
    let proposal = Proposal::towards(velocity, ReasonKind::Following);
    let check = move || _ = std::hint::black_box(guard.check(&base, Some((&guarded.world, &guarded.body)), &proposal));
    vec![
        ("distance field", Box::new(move || world.set_costmap(&costmap, true, 0.7))),
        ("solver step", Box::new(workloads::solver_step(fixture(params)))),
        ("class search", Box::new(workloads::class_search(fixture(params)))),
        ("DWA sweep", Box::new(move || _ = std::hint::black_box(dwa.plan(&swept.context())))),
        ("guard", Box::new(check)),
        ("cloud, 131,072 points", cloud()),
        ("tracker, 20 people", tracker(20)),
        ("tracker, 200 people", tracker(200)),
    ]
}
