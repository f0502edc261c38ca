//! The steps of a control cycle, and how a whole cycle's cost grows with ten times the work.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use tautline::{Controller, Costmap, Input, InputError, Params, Plan, Pose, Twist};

/// A robot of the size and speed of the BARN benchmark's.
fn robot(settings: &[(&str, tautline::Value)]) -> Result<Params, InputError> {
    let mut params = Params::default();
    params.set("footprint", "[[-0.21, -0.165], [-0.21, 0.165], [0.21, 0.165], [0.21, -0.165]]")?;
    for (name, value) in [
        ("max_vel_x", 2.0),
        ("max_vel_theta", 2.0),
        ("acc_lim_x", 2.5),
        ("acc_lim_theta", 3.2),
        ("movement_time_allowance", 1e9),
    ] {
        params.set(name, value)?;
    }
    params.set("enable_multithreading", false)?;
    // Its poses are made up, so there is nothing to learn from them.
    params.set("estimate_command_delay", false)?;
    for (name, value) in settings {
        params.set(name, value.clone())?;
    }
    Ok(params)
}

fn steps(criterion: &mut Criterion) {
    for (name, mut workload) in tautline::workloads::all(&robot(&[]).expect("the parameters are valid")) {
        criterion.bench_function(name, |bencher| bencher.iter(&mut workload));
    }
}

/// The size of the work in one cycle.
#[derive(Clone)]
struct Work {
    settings: Vec<(&'static str, tautline::Value)>,
    /// The costmap's side in cells, how many of them are lethal, and the plan's length in metres.
    side: usize,
    lethal: usize,
    plan: u32,
}

impl Work {
    /// Lethal cells at random, but for a lane along the plan.
    fn costmap(&self, seed: u64) -> Result<Costmap, InputError> {
        let (side, mut random) = (self.side, fastrand::Rng::with_seed(seed));
        let mut cells = vec![0; side * side];
        let mut free: Vec<usize> = (0..cells.len()).filter(|i| (i / side).abs_diff(side / 2) > 8).collect();
        random.shuffle(&mut free);
        free.iter().take(self.lethal).for_each(|&i| cells[i] = 100);
        let corner = -0.025 * side as f64;
        Costmap::new(Pose::new(corner, corner, 0.0), 0.05, side, side, cells)
    }

    /// Cycles with a new costmap each, for a robot that drives along the plan and is put back now and then.
    fn cycles(&self) -> Result<impl FnMut() + use<>, InputError> {
        let mut controller = Controller::new(&robot(&self.settings)?);
        let poses: Vec<Pose> = (0..=self.plan * 20).map(|i| Pose::new(f64::from(i) * 0.05, 0.0, 0.0)).collect();
        controller.set_plan(Plan::new(&poses)?);
        let (costmaps, mut cycle) = ([self.costmap(1)?, self.costmap(2)?], 0_u32);
        Ok(move || {
            cycle += 1;
            controller.set_costmap(&costmaps[cycle as usize % 2]);
            let pose = Pose::new(0.095 * f64::from(cycle % 8), 0.0, 0.0);
            let decision = controller.step(&Input::new(0.05 * f64::from(cycle), pose, Twist::new(1.9, 0.0, 0.0)));
            assert!(cycle < 50 || decision.command.vx > 1.0, "the robot must drive, but: {}", decision.reason);
        })
    }
}

fn growth(criterion: &mut Criterion) {
    let usual = Work { settings: Vec::new(), side: 120, lethal: 300, plan: 20 };
    let with = |settings: &[(&'static str, tautline::Value)]| Work { settings: settings.to_vec(), ..usual.clone() };
    let band = |dt_ref: f64| with(&[("dt_ref", dt_ref.into()), ("dt_hysteresis", (dt_ref / 3.0).into())]);
    let samples = |count: i64| with(&[("planner", "dwa".into()), ("vx_samples", count.into())]);
    let cases = [
        ("band length", band(0.3), band(0.03)),
        ("lethal cells", usual.clone(), Work { lethal: 3000, ..usual.clone() }),
        ("costmap area", usual.clone(), Work { side: 380, lethal: 3000, ..usual.clone() }),
        ("DWA samples", samples(20), samples(200)),
        ("plan length", usual.clone(), Work { plan: 200, ..usual.clone() }),
    ];
    let mut group = criterion.benchmark_group("growth");
    for (name, once, tenfold) in cases {
        for (size, work) in [("1x", once), ("10x", tenfold)] {
            let mut cycle = work.cycles().expect("the inputs are valid");
            group.bench_function(BenchmarkId::new(name, size), |bencher| bencher.iter(&mut cycle));
        }
    }
    group.finish();
}

criterion_group!(benches, steps, growth);
criterion_main!(benches);
