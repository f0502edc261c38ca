//! The work for one large cloud, ready to repeat, for benches/core.rs.

use std::f32::consts::TAU;

use super::msg::{Cdr, Header, Odometry, PointCloud2, TfMessage};
use super::{Inputs, Message, Time, Topic};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::world::Costmap;

const HEIGHT: f32 = 0.6;

/// What a lidar of 128 rings and 1,024 columns sees of a room of 5 m by 8 m, with 16 bytes for each point.
fn room() -> PointCloud2 {
    let mut random = fastrand::Rng::with_seed(1);
    let point = |index: usize| {
        let ((y, x), slope) =
            ((TAU * (index % 1024) as f32 / 1024.0).sin_cos(), 0.4 - 0.8 * (index / 1024) as f32 / 127.0);
        let range = (2.5 / x.abs()).min(4.0 / y.abs()).min(HEIGHT / (-slope).max(0.0)) + 0.03 * (random.f32() - 0.5);
        [x * range, y * range, slope * range, 100.0]
    };
    let data = (0..128 * 1024).flat_map(point).flat_map(f32::to_le_bytes).collect();
    let empty = PointCloud2::new(Header::new(Time::ZERO, "lidar"), &[]);
    PointCloud2 { height: 128, width: 1024, point_step: 16, row_step: 16 * 1024, data, ..empty }
}

/// Each call takes 131,072 points from their bytes on the wire to the grid, and gives how many cells are occupied.
pub(crate) fn cloud() -> impl FnMut() -> usize {
    let mut params = Params::default();
    params.inputs.obstacle_source = ObstacleSource::Scan;
    let (mut inputs, mut now, cdr) = (Inputs::new(&params), Time::ZERO, room().encode());
    let mut mount = TfMessage::new(now, "base_link", "lidar", Pose::default());
    mount.transforms[0].transform.position[2] = HEIGHT.into();
    inputs.take(now, Message::TfStatic(mount)).expect("it is sound");
    move || {
        now = now.after(0.1);
        let odometry = Odometry::new(now, "odom", "base_link", Pose::default(), Twist::ZERO);
        inputs
            .take(now, Message::Odometry(odometry))
            .and(inputs.take_cdr(now, Topic::Cloud, &cdr))
            .expect("they are sound");
        let scene = inputs.snapshot(now).scene.expect("nothing is missing");
        scene.costmap.cells.iter().filter(|&&cell| cell == Costmap::LETHAL).count()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_benchmarks_cloud_shows_the_two_walls_that_are_in_the_window() {
        let cells = std::iter::repeat_with(super::cloud()).nth(3).unwrap();
        assert!((150..300).contains(&cells), "{cells}");
    }
}
