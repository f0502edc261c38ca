//! A robot that stands so near a post that the post's cells reach into its footprint.

use super::street::{Street, robot};
use crate::geometry::{Point, Pose};
use crate::params::table::robot::PlannerKind;

#[test]
fn with_noisy_odometry_it_slides_off_the_cells_of_a_post_at_its_side() {
    const RADIUS: f64 = 0.075;
    let params = robot(PlannerKind::Teb);
    let (shape, mut wedged) = (params.robot.shape(), 0);
    for shift in 0..10 {
        let start = Pose::new(0.005 * f64::from(shift), 0.0, 1.87);
        let post = start.frame().to_world(Point::new(0.05, -0.25 - RADIUS));
        let (mut street, mut is_wedged) = (Street::new(&params, start, Vec::new()), false);
        street.posts.push((post, RADIUS));
        let trip = street.drive(start.compose(&Pose::new(2.0, 0.0, 0.0)), |street, _, decision| {
            is_wedged |= decision.reason.to_string().contains("inside the footprint");
            assert!(shape.distance(street.pose.frame().to_local(post)) > RADIUS + 0.02, "{shift}: {:?}", street.pose);
        });
        assert!(trip.arrived, "{shift}: it is still at {:?}", street.pose);
        wedged += usize::from(is_wedged);
    }
    assert!(wedged >= 5, "only {wedged} starts had a cell inside the footprint");
}
