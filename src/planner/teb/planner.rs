//! The cycle of TEB: carry the classes over, find a new one, optimise them all, and choose.

use strum::VariantNames;

use super::costs::Term;
use super::homotopy::{Roadmap, Signature};
use super::optimiser::Optimiser;
use super::parallel::in_parallel;
use super::problem::Problem;
use super::{command, seed, via_points};
use crate::geometry::{Point, Polyline, Pose, Twist, wrap};
use crate::params::{Params, Teb};
use crate::planner::{Candidate, Planner, Verdict};
use crate::route::{Context, relax};

/// A band that has touched an obstacle for this long, in seconds, is dropped.
const LONGEST_TOUCHING: f64 = 0.14;
/// Another class must cost less than this share of the present one, whatever the parameter says, or they take turns.
const LEAST_HYSTERESIS: f64 = 0.97;
/// Threads are used only for at least this many poses in all. Under that, waking them takes longer than it saves.
const POSES_FOR_THREADS: usize = 160;

#[derive(Debug)]
struct Class {
    optimiser: Optimiser,
    signature: Signature,
    /// Whether it goes round the obstacles as the route does.
    on_route: bool,
    chosen: bool,
    usable: bool,
    /// For how long it has touched an obstacle.
    touching: f64,
}

#[derive(Debug)]
pub(crate) struct TebPlanner {
    /// The first `live` are in use; the others are kept for their memory.
    classes: Vec<Class>,
    live: usize,
    roadmap: Roadmap,
    roadmap_seed: usize,
    islands: Vec<Point>,
    via_points: Vec<Point>,
    lines: [Polyline; 2],
    /// The time of the last cycle and of the last change of class.
    planned: f64,
    switched: f64,
    /// The gear that the bands were made for.
    reverse: bool,
}

impl Class {
    fn new() -> Self {
        let (optimiser, signature) = (Optimiser::new(), Signature::default());
        Self { optimiser, signature, on_route: false, chosen: false, usable: false, touching: 0.0 }
    }
}

fn most_classes(params: &Teb) -> usize {
    if params.enable_homotopy_class_planning { params.max_number_classes } else { 1 }
}

impl TebPlanner {
    pub fn new(params: &Teb) -> Self {
        Self {
            classes: std::iter::repeat_with(Class::new).take(most_classes(params)).collect(),
            live: 0,
            roadmap: Roadmap::new(params),
            roadmap_seed: params.roadmap_seed,
            islands: Vec::with_capacity(1024),
            via_points: Vec::with_capacity(64),
            lines: [256; 2].map(Polyline::with_capacity),
            planned: f64::NEG_INFINITY,
            switched: f64::NEG_INFINITY,
            reverse: false,
        }
    }

    fn carry_over(&mut self, problem: &Problem) {
        let (context, route) = (problem.context, problem.context.route);
        let elapsed = context.time - std::mem::replace(&mut self.planned, context.time);
        if std::mem::replace(&mut self.reverse, route.path.reverse) != route.path.reverse
            || !(0.0..1.0 + context.limits.period).contains(&elapsed)
        {
            self.live = 0;
        }
        let best = self.chosen().map_or(f64::INFINITY, |class| class.optimiser.band.duration());
        let longest = best * problem.params.max_ratio_detours_duration_best_duration;
        self.retain(|class| {
            let Optimiser { band, spare, .. } = &mut class.optimiser;
            class.touching < LONGEST_TOUCHING
                && band.duration() <= longest
                && seed::carry_over(problem, elapsed, band, spare)
        });
    }

    /// Makes sure of a band in the route's class, drops twins, and adds a class that is new if there is room.
    fn seed_classes(&mut self, problem: &Problem) {
        let (context, route) = (problem.context, problem.context.route);
        self.islands.clear();
        if self.classes.len() > 1 {
            self.islands.extend(context.world.islands());
            self.islands.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        }
        let own = Signature::of_path(&self.islands, route.line.points().iter().copied(), route.line.end());
        for class in &mut self.classes[..self.live] {
            class.signature = Signature::of_path(&self.islands, class.optimiser.band.points(), route.line.end());
            class.on_route = class.signature == own;
        }
        self.classes[..self.live]
            .sort_unstable_by(|a, b| b.chosen.cmp(&a.chosen).then(a.optimiser.cost().total_cmp(&b.optimiser.cost())));
        for i in (1..self.live).rev() {
            if self.classes[..i].iter().any(|better| better.signature == self.classes[i].signature) {
                self.classes[i..self.live].rotate_left(1);
                self.live -= 1;
            }
        }
        if !self.classes[..self.live].iter().any(|class| class.on_route) {
            self.live = self.live.min(self.classes.len() - 1);
            Self::add(&mut self.classes[self.live], problem, &route.line, own, true);
            self.live += 1;
        } else if self.live < self.classes.len() {
            self.roadmap.explore(context, problem.params, &self.islands);
            let [rough, line] = &mut self.lines;
            let known = |signature| self.classes[..self.live].iter().any(|class| class.signature == signature);
            if let Some(signature) = self.roadmap.new_path(known, rough) {
                line.resample(rough, problem.context.mode.spacing);
                relax(line, context.world, context.body, context.body.passage(), true);
                Self::add(&mut self.classes[self.live], problem, line, signature, false);
                self.live += 1;
            }
        }
    }

    fn add(class: &mut Class, problem: &Problem, line: &Polyline, signature: Signature, on_route: bool) {
        let Optimiser { band, spare, .. } = &mut class.optimiser;
        seed::from_line(problem, line, band, spare);
        (class.signature, class.on_route, class.chosen, class.touching) = (signature, on_route, false, 0.0);
    }

    fn optimise(&mut self, problem: &Problem) {
        let params = problem.params;
        let rival =
            self.chosen().filter(|class| class.touching == 0.0).map_or(f64::INFINITY, |class| class.optimiser.cost());
        let run = |class: &mut Class| {
            class.optimiser.rival = if class.chosen { f64::INFINITY } else { rival };
            let via_points = if class.on_route || params.viapoints_all_candidates { problem.via_points } else { &[] };
            class.optimiser.optimise(&Problem { via_points, ..*problem });
        };
        let classes = &mut self.classes[..self.live];
        let poses: usize = classes.iter().map(|class| class.optimiser.band.poses.len()).sum();
        if params.enable_multithreading && classes.len() > 1 && poses >= POSES_FOR_THREADS {
            in_parallel(classes, run);
        } else {
            classes.iter_mut().for_each(run);
        }
    }

    fn choose(&mut self, problem: &Problem) {
        let (params, time) = (problem.params, problem.context.time);
        let classes = &mut self.classes[..self.live];
        for class in classes.iter_mut() {
            class.usable = is_usable(params, &class.optimiser);
            class.touching =
                if class.optimiser.touches.is_some() { class.touching + problem.context.limits.period } else { 0.0 };
        }
        let held = time - self.switched < params.switching_blocking_period;
        let rank = |class: &Class| {
            let hysteresis = if !class.chosen {
                1.0
            } else if held {
                0.0
            } else {
                params.selection_cost_hysteresis.min(LEAST_HYSTERESIS)
            };
            let preference = if class.on_route { params.selection_prefer_initial_plan } else { 1.0 };
            (class.touching > 0.0, class.optimiser.cost() * hysteresis * preference)
        };
        let usable = classes.iter().enumerate().filter(|(_, class)| class.usable).map(|(i, class)| (i, rank(class)));
        let best = usable.min_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(i, _)| i);
        if best.is_some_and(|best| !classes[best].chosen) && classes.iter().any(|class| class.chosen) {
            self.switched = time;
        }
        classes.iter_mut().enumerate().for_each(|(i, class)| class.chosen = Some(i) == best);
    }

    fn retain(&mut self, mut keep: impl FnMut(&mut Class) -> bool) {
        let mut kept = 0;
        for i in 0..self.live {
            if keep(&mut self.classes[i]) {
                self.classes.swap(kept, i);
                kept += 1;
            }
        }
        self.live = kept;
    }

    fn chosen(&self) -> Option<&Class> {
        self.classes[..self.live].iter().find(|class| class.chosen)
    }
}

impl Planner for TebPlanner {
    fn plan(&mut self, context: &Context) -> Option<Twist> {
        let mut via_points = std::mem::take(&mut self.via_points);
        via_points::gather(context, &mut via_points);
        let problem = Problem { via_points: &via_points, ..Problem::new(context) };
        self.carry_over(&problem);
        self.seed_classes(&problem);
        self.optimise(&problem);
        self.choose(&problem);
        self.via_points = via_points;
        Some(command::target(context, &self.chosen()?.optimiser.band))
    }

    fn set_params(&mut self, Params { teb, .. }: &Params) {
        self.classes[..self.live].sort_by_key(|class| !class.chosen);
        self.classes.resize_with(most_classes(teb), Class::new);
        self.live = self.live.min(self.classes.len());
        if std::mem::replace(&mut self.roadmap_seed, teb.roadmap_seed) != teb.roadmap_seed {
            self.roadmap = Roadmap::new(teb);
        }
    }

    fn reset(&mut self) {
        self.live = 0;
        self.switched = f64::NEG_INFINITY;
    }

    fn braking_path(&self) -> &[Pose] {
        self.chosen().map_or(&[], |class| &class.optimiser.band.poses)
    }

    fn trajectory(&self, _: &Context) -> Vec<Pose> {
        self.chosen().map_or_else(Vec::new, drawn)
    }

    fn costs(&self, _: &Context) -> Vec<(&'static str, f64)> {
        self.chosen()
            .map_or_else(Vec::new, |class| Term::VARIANTS.iter().copied().zip(class.optimiser.costs.0).collect())
    }

    fn candidates(&self, _: &Context) -> Vec<Candidate> {
        let verdict = |class: &Class| match (class.chosen, class.usable) {
            (true, _) => Verdict::Chosen,
            (false, true) => Verdict::Valid,
            (false, false) => Verdict::Rejected,
        };
        self.classes[..self.live]
            .iter()
            .map(|class| Candidate { poses: drawn(class), cost: class.optimiser.cost(), verdict: verdict(class) })
            .collect()
    }
}

/// Whether the band is free as far as the feasibility parameters ask.
fn is_usable(params: &Teb, optimiser: &Optimiser) -> bool {
    let poses = &optimiser.band.poses;
    let is_beyond = |touches: usize| {
        let by_count = usize::try_from(params.feasibility_check_no_poses).is_ok_and(|count| touches > count);
        let reach = params.feasibility_check_lookahead_distance;
        by_count || (reach > 0.0 && poses[0].distance(&poses[touches - 1]) > reach)
    };
    optimiser.cost() < f64::MAX && optimiser.touches.is_none_or(is_beyond)
}

/// The band's poses with some between them, so that its arcs show.
fn drawn(class: &Class) -> Vec<Pose> {
    let band = &class.optimiser.band;
    let count = 3 * band.steps.len();
    let times = (0..=count).map(|i| band.duration() * i as f64 / count as f64);
    band.at(times).map(|pose| Pose { yaw: wrap(pose.yaw), ..pose }).collect()
}
