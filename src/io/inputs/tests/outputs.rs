//! The messages that go out.

use super::rig::ORIGIN;
use crate::io::inputs::msg::{Header, Marker};
use crate::io::inputs::{Time, output};
use crate::planner::{Candidate, Verdict};

fn markers(candidates: &[(f64, Verdict)]) -> Vec<Marker> {
    let candidate = |&(cost, verdict)| Candidate { poses: vec![ORIGIN], cost, verdict };
    output::markers(&Header::new(Time::ZERO, "odom"), &candidates.iter().map(candidate).collect::<Vec<_>>()).markers
}

#[test]
fn old_markers_are_removed_even_when_there_are_no_new_ones() {
    assert_eq!(markers(&[]).iter().map(|marker| marker.action).collect::<Vec<_>>(), [Marker::DELETE_ALL]);
}

#[test]
fn the_chosen_the_valid_and_the_rejected_are_told_apart() {
    let markers = markers(&[(1.0, Verdict::Chosen), (1.0, Verdict::Valid), (1.0, Verdict::Rejected)]);
    let [remove, chosen, valid, rejected] = &markers[..] else { panic!("{markers:?}") };
    assert_eq!(remove.action, Marker::DELETE_ALL);
    assert_eq!([&chosen.ns, &valid.ns, &rejected.ns], ["chosen", "valid", "rejected"]);
    assert!(chosen.color != valid.color && valid.color != rejected.color && chosen.scale[0] > valid.scale[0]);
    assert!(markers[1..].iter().all(|line| line.points.len() == 2 && line.header.frame_id == "odom"));
}

#[test]
fn colours_run_from_green_to_red_by_cost_despite_an_outlier() {
    let markers = markers(&[1e9, 1.0, 2.0].map(|cost| (cost, Verdict::Valid)));
    let red_and_green: Vec<_> = markers[1..].iter().map(|line| [line.color[0], line.color[1]]).collect();
    assert_eq!(red_and_green, [[1.0, 0.0], [0.0, 0.8], [1.0, 0.8]]);
}
