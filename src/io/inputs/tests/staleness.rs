//! Inputs that are missing, stop, or have odd stamps.

use super::rig::*;
use crate::geometry::Pose;
use crate::io::inputs::msg::{Header, ObstacleArray, OccupancyGridUpdate, TfMessage};
use crate::io::inputs::{Message, Time, Topic};
use crate::params::Params;
use crate::world::Obstacle;

#[test]
fn all_that_is_missing_is_named() {
    let mut rig = Rig::new(&Params::default());
    assert_eq!(rig.waits("").words, "waiting for the odometry; waiting for the costmap; waiting for a plan");
    rig.odometry();
    assert_eq!(rig.waits("waiting for the costmap").topic, Topic::Costmap);
}

#[test]
fn stale_odometry_is_named_until_it_returns() {
    let mut rig = Rig::ready();
    rig.pass(0.5);
    assert_eq!(rig.scene().input.age, 0.5);
    rig.pass(0.1);
    assert_eq!(rig.waits("the odometry is stale: 0.6 s old, and odom_timeout is 0.5 s").topic, Topic::Odometry);
    rig.odometry();
    assert_eq!(rig.scene().input.age, 0.0);
}

#[test]
fn odometry_that_overtakes_a_simulated_clock_is_dated_by_its_stamp() {
    for (use_sim_time, ahead, age) in [(true, 0.1, 0.0), (true, 1.0, 0.1), (false, 0.1, 0.1)] {
        let mut rig = Rig::new(&params(|params| params.server.use_sim_time = use_sim_time));
        rig.refresh();
        rig.take(Message::Odometry(odometry(rig.now.after(ahead), Pose::new(0.1, 0.0, 0.0))));
        rig.pass(0.1);
        let input = rig.scene().input;
        assert_eq!((input.pose.x, input.age), (0.1, age), "{use_sim_time}, {ahead} s ahead");
    }
}

#[test]
fn stamps_that_waver_round_the_step_of_a_simulated_clock_stay_in_order() {
    let mut rig = Rig::new(&params(|params| params.server.use_sim_time = true));
    rig.costmap();
    for (x, ahead) in [(0.1, 0.24), (0.2, 0.26)] {
        rig.take(Message::Odometry(odometry(rig.now.after(ahead), Pose::new(x, 0.0, 0.0))));
    }
    rig.pass(0.25);
    assert_eq!(rig.scene().input.pose.x, 0.2);
}

#[test]
fn a_costmap_is_stale_within_a_second_but_not_at_the_stock_rate() {
    let mut rig = Rig::ready();
    rig.pass(0.7);
    rig.odometry();
    rig.scene();
    rig.pass(0.2);
    rig.waits("the costmap is stale");
    rig.costmap();
    rig.scene();
}

#[test]
fn a_timeout_of_zero_never_brakes() {
    let mut rig = Rig::new(&params(|params| params.inputs.costmap_timeout = 0.0));
    rig.costmap();
    rig.pass(1e5);
    rig.odometry();
    rig.scene();
}

#[test]
fn an_old_latched_costmap_is_not_driven_by() {
    for age in [5.0, 1e6] {
        let mut rig = Rig::new(&Params::default());
        rig.odometry();
        rig.take(Message::Costmap(free_grid(rig.now.after(-age), "odom")));
        rig.waits("on arrival: latched");
    }
}

#[test]
fn updates_without_stamps_keep_a_costmap_fresh() {
    let mut rig = Rig::new(&Params::default());
    rig.take(Message::Costmap(free_grid(rig.now.after(-60.0), "odom")));
    for x in 0..5 {
        rig.pass(0.5);
        rig.odometry();
        rig.take(Message::CostmapUpdate(update(x)));
        assert_eq!(rig.scene().costmap.cells[x as usize..][..2], [100, 0]);
    }
    rig.pass(0.9);
    rig.odometry();
    rig.waits("the costmap is stale");
}

#[test]
fn an_update_from_before_the_costmap_is_refused() {
    let mut rig = Rig::ready();
    let header = Header::new(rig.now.after(-0.1), "odom");
    rig.refuses(Message::CostmapUpdate(OccupancyGridUpdate { header, ..update(0) }), "older than the costmap");
}

#[test]
fn stamps_that_are_unset_or_ahead_count_from_arrival() {
    for stamp in [|_| Time::ZERO, |now: Time| now.after(3600.0)] {
        let mut rig = Rig::ready();
        rig.pass(10.0);
        rig.take(Message::Odometry(odometry(stamp(rig.now), ORIGIN)));
        rig.take(Message::Costmap(free_grid(stamp(rig.now), "odom")));
        rig.scene();
        rig.pass(1.0);
        rig.waits("the odometry is stale");
        rig.refresh();
        rig.scene();
    }
}

#[test]
fn only_messages_with_stamps_that_can_be_believed_may_wait() {
    let mut rig = Rig::new(&Params::default());
    for (stamp, at_once) in [(rig.now.after(0.95), false), (Time::ZERO, true), (rig.now.after(9.0), true)] {
        rig.pass(1.0);
        rig.take(Message::Odometry(odometry(stamp, ORIGIN)));
        assert_eq!(rig.inputs.dates_by_arrival(), at_once);
    }
}

#[test]
fn stamps_that_run_on_another_clock_count_from_arrival_until_they_freeze() {
    let mut rig = Rig::new(&Params::default());
    let send = |rig: &mut Rig, stamp| {
        rig.pass(0.3);
        rig.costmap();
        rig.inputs.take(rig.now, Message::Odometry(odometry(Time::ZERO.after(stamp), ORIGIN))).ok();
    };
    send(&mut rig, 12.0);
    send(&mut rig, 12.3);
    rig.scene();
    send(&mut rig, 12.3);
    send(&mut rig, 12.3);
    rig.waits("the odometry is stale");
}

#[test]
fn odometry_that_repeats_one_stamp_goes_stale() {
    let mut rig = Rig::ready();
    let frozen = odometry(rig.now, ORIGIN);
    rig.pass(0.6);
    rig.take(Message::Odometry(frozen));
    rig.waits("the odometry is stale");
}

#[test]
fn a_message_out_of_order_does_not_replace_a_newer_one() {
    let mut rig = Rig::ready();
    rig.tf("odom", "base_link", ORIGIN);
    let (earlier, elsewhere) = (rig.now.after(-0.1), Pose::new(1.0, 0.0, 0.0));
    rig.refuses(Message::Odometry(odometry(earlier, elsewhere)), "out of order");
    rig.refuses(Message::Tf(TfMessage::new(earlier, "odom", "base_link", elsewhere)), "out of order");
    rig.refuses(Message::Costmap(free_grid(earlier, "odom")), "out of order");
    assert_near(rig.scene().input.pose, ORIGIN);
}

#[test]
fn stale_tf_is_named_though_the_odometry_goes_on() {
    for (parent, child) in [("map", "odom"), ("odom", "base_link")] {
        let mut rig = Rig::ready();
        rig.take(Message::Plan(straight_path(parent)));
        rig.tf(parent, child, ORIGIN);
        rig.pass(0.9);
        rig.refresh();
        assert_eq!(rig.waits(&format!("TF from '{parent}' to '{child}' is stale")).topic, Topic::Tf);
        rig.tf(parent, child, ORIGIN);
        rig.scene();
    }
}

#[test]
fn a_transform_that_is_dated_ahead_holds_until_then() {
    let mut rig = Rig::ready();
    rig.take(Message::Plan(straight_path("map")));
    rig.take(Message::Tf(TfMessage::new(rig.now.after(2.0), "map", "odom", ORIGIN)));
    rig.pass(1.9);
    rig.refresh();
    rig.scene();
    rig.pass(0.2);
    rig.waits("is stale");
}

#[test]
fn a_tracker_may_fall_silent_only_after_an_empty_list() {
    let mut rig = Rig::ready();
    let walker = Obstacle::new(&[[1.0, 1.0]], 0.3, [0.0, -1.0], rig.now.seconds()).unwrap();
    rig.take(Message::Obstacles(ObstacleArray::new(rig.now, "odom", &[walker])));
    rig.pass(1.1);
    rig.refresh();
    rig.waits("the list of obstacles is stale");
    rig.take(Message::Obstacles(ObstacleArray::default()));
    rig.pass(100.0);
    rig.refresh();
    assert!(rig.scene().obstacles.is_empty());
}

#[test]
fn a_jump_back_drops_the_measurements_but_keeps_the_plan_and_static_tf() {
    let mut rig = Rig::ready();
    rig.static_tf("map", "odom", ORIGIN);
    rig.take(Message::Plan(straight_path("map")));
    rig.tf("odom", "base_link", Pose::new(1.0, 0.0, 0.0));
    rig.pass(-100.0);
    rig.waits("waiting for the odometry; waiting for the costmap");
    rig.refuses(Message::CostmapUpdate(update(0)), "no costmap");
    rig.refresh();
    let snapshot = rig.inputs.snapshot(rig.now);
    assert!(snapshot.jumps == 1 && snapshot.plan.is_some());
    assert_near(snapshot.scene.unwrap().input.pose, ORIGIN);
}

#[test]
fn a_small_step_back_is_no_jump_and_time_does_not_go_back() {
    let mut rig = Rig::ready();
    let snapshot = rig.inputs.snapshot(rig.now.after(-0.01));
    assert!(snapshot.jumps == 0 && snapshot.time == rig.now && snapshot.wait().is_none());
}
