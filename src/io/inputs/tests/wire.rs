//! Messages as bytes.

use proptest::prelude::*;

use super::rig::*;
use crate::io::inputs::msg::{Cdr, Header, OccupancyGrid, SpeedLimit, TfMessage};
use crate::io::inputs::{Message, Time, Topic};

#[test]
fn either_byte_order_is_read() {
    let limit = SpeedLimit { header: Header::new(Time(2_000_000_003), "a"), percentage: true, speed_limit: 2.0 };
    let little = [0, 1, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 2, 0, 0, 0, b'a', 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0x40];
    let big = [0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 2, b'a', 0, 1, 0, 0x40, 0, 0, 0, 0, 0, 0, 0];
    assert_eq!(limit.encode(), little);
    assert_eq!([SpeedLimit::decode(&little).unwrap(), SpeedLimit::decode(&big).unwrap()], [limit.clone(), limit]);
}

#[test]
fn a_grids_resolution_is_the_decimal_that_was_meant() {
    let grid = OccupancyGrid::decode(&free_grid(Time::ZERO, "odom").encode()).unwrap();
    assert_eq!(grid.into_costmap().unwrap().resolution, 0.05);
}

#[test]
fn a_length_that_lies_takes_no_memory() {
    let error = TfMessage::decode(&[0, 1, 0, 0, 0xff, 0xff, 0xff, 0xff]).unwrap_err();
    assert!(error.0.starts_with("not a valid tf2_msgs/msg/TFMessage"), "{error}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_spoilt_message_never_makes_a_pose_that_is_not_finite(
        which in 0..4_usize,
        topic in proptest::option::weighted(0.2, 0..Topic::ALL.len()),
        changes in proptest::collection::vec((0..140_usize, any::<u8>()), 1..8),
    ) {
        let mut rig = Rig::ready();
        let message = [
            Message::Odometry(odometry(rig.now, ORIGIN)),
            Message::Plan(straight_path("odom")),
            Message::Costmap(free_grid(rig.now, "odom")),
            Message::Tf(TfMessage::new(rig.now, "odom", "base_link", ORIGIN)),
        ][which].clone();
        let mut bytes = message.encode();
        let length = bytes.len();
        changes.into_iter().for_each(|(at, byte)| bytes[at % length] = byte);
        rig.inputs.take_cdr(rig.now, topic.map_or(message.topic(), |topic| Topic::ALL[topic]), &bytes).ok();
        if let Ok(scene) = rig.inputs.snapshot(rig.now).scene {
            prop_assert!(scene.input.pose.is_finite() && scene.input.plan_origin.is_finite());
            prop_assert!(scene.input.velocity.axes().iter().all(|speed| speed.is_finite()));
        }
    }
}
