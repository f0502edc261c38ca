//! Point clouds from 3D lidars and depth cameras.

use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

use super::rig::*;
use super::scans::{occupied, scan, scanning, seen};
use crate::geometry::Pose;
use crate::io::inputs::Message;
use crate::io::inputs::msg::{Cdr, Header, PointCloud2, PointField, TfMessage};

/// The corners of an upright box.
type Block = [[f64; 3]; 2];

const WALL: Block = [[9.0, -9.0, 0.0], [9.1, 9.0, 3.0]];
const LOW_BOX: Block = [[2.52, -0.3, 0.0], [2.8, 0.3, 0.25]];
const TABLE_TOP: Block = [[2.52, -0.4, 0.7], [3.2, 0.4, 0.74]];

fn person(x: f64, y: f64) -> Block {
    [[x - 0.15, y - 0.15, 0.0], [x + 0.15, y + 0.15, 1.7]]
}

struct Robot {
    rig: Rig,
    mount: Isometry3<f64>,
    /// In the sensor's frame.
    rays: Vec<Vector3<f64>>,
    random: fastrand::Rng,
}

impl Robot {
    fn new(mount: Isometry3<f64>, rays: Vec<Vector3<f64>>) -> Self {
        let mut rig = Rig::new(&scanning());
        let mut link = TfMessage::new(rig.now, "base_link", "sensor", ORIGIN);
        let transform = &mut link.transforms[0].transform;
        (transform.position, transform.orientation) = (mount.translation.into(), mount.rotation.coords.into());
        rig.take(Message::TfStatic(link));
        Self { rig, mount, rays, random: fastrand::Rng::with_seed(1) }
    }

    /// With 16 rings.
    fn with_lidar() -> Self {
        let ray = |ray: i32| {
            let [around, up] = [f64::from(ray / 16) * 0.8, f64::from(ray % 16) * 2.0 - 15.0].map(f64::to_radians);
            Vector3::new(around.cos(), around.sin(), up.tan()).normalize()
        };
        Self::new(Isometry3::translation(0.1, 0.0, 0.5), (0..450 * 16).map(ray).collect())
    }

    /// It looks a little down, along the z of its optical frame.
    fn with_camera() -> Self {
        let optical = UnitQuaternion::from_euler_angles(-90_f64.to_radians(), 0.0, -90_f64.to_radians());
        let mount = Isometry3::new(Vector3::new(0.1, 0.0, 0.9), Vector3::y() * 0.1) * optical;
        let ray = |pixel: i32| Vector3::new(f64::from(pixel % 100 - 50), f64::from(pixel / 100 - 40), 80.0).normalize();
        Self::new(mount, (0..100 * 80).map(ray).collect())
    }

    /// Sends the cloud that it sees from `x`, a tenth of a second after the last, and gives the occupied cells.
    fn see(&mut self, x: f64, blocks: &[Block]) -> Vec<[i32; 2]> {
        let eye = Isometry3::translation(x, 0.0, 0.0) * self.mount;
        let (from, floor) = (eye * Point3::origin(), [[-99.0, -99.0, -1.0], [99.0, 99.0, 0.0]]);
        let point = |ray: &Vector3<f64>| {
            let to = eye * ray;
            let entry = |block: &Block| {
                let sides = [0, 1, 2].map(|i| block.map(|corner| (corner[i] - from[i]) / to[i]));
                let enters = sides.iter().map(|[a, b]| a.min(*b)).fold(0.0, f64::max);
                sides.iter().all(|[a, b]| a.max(*b) >= enters).then_some(enters)
            };
            let range = blocks.iter().chain([&floor]).filter_map(entry).reduce(f64::min).filter(|&range| range < 12.0);
            (ray * (range.unwrap_or(f64::NAN) + 0.03 * (self.random.f64() - 0.5))).cast::<f32>().into()
        };
        let points: Vec<[f32; 3]> = self.rays.iter().map(point).collect();
        self.rig.pass(0.1);
        self.rig.take(Message::Odometry(odometry(self.rig.now, Pose::new(x, 0.0, 0.0))));
        self.rig.take(Message::Cloud(PointCloud2::new(Header::new(self.rig.now, "sensor"), &points)));
        occupied(&mut self.rig)
    }
}

fn both() -> [Robot; 2] {
    [Robot::with_lidar(), Robot::with_camera()]
}

#[test]
fn the_floor_and_what_is_overhead_are_no_obstacles_and_what_is_in_view_is_seen() {
    for (mut robot, sees_behind) in both().into_iter().zip([true, false]) {
        assert!(robot.see(0.0, &[[[0.0, -9.0, 2.2], [9.0, 9.0, 2.3]]]).is_empty());
        assert_eq!(seen(&mut robot.rig, [[2.0, 0.0], [-2.0, 0.0]]), [true, sees_behind]);
    }
}

#[test]
fn a_low_box_and_a_table_top_are_remembered_once_out_of_view_and_never_seem_to_move() {
    for (block, step) in [(LOW_BOX, 0.1), (TABLE_TOP, 0.1), (LOW_BOX, 0.03), (TABLE_TOP, 0.03)] {
        for (sensor, mut robot) in both().into_iter().enumerate() {
            let mut cells = Vec::new();
            for number in 0..(2.1 / step) as i32 + 10 {
                cells = robot.see((f64::from(number) * step).min(2.1), &[WALL, block]);
                assert_eq!(robot.rig.scene().obstacles[..], [], "sensor {sensor}, {block:?}, {step}");
            }
            for row in -5..5 {
                let is_edge = |cell: &[i32; 2]| (245..=255).contains(&cell[0]) && (cell[1] - 5 * row).abs() <= 5;
                assert!(cells.iter().any(is_edge), "sensor {sensor}, {block:?}, {step}, row {row}: {cells:?}");
            }
        }
    }
}

#[test]
fn what_is_taken_away_in_view_goes() {
    for mut robot in both() {
        for block in [LOW_BOX, person(1.5, 0.3)] {
            assert!(!robot.see(0.0, &[block]).is_empty());
            assert_eq!((0..8).map(|_| robot.see(0.0, &[])).last().unwrap(), [[0; 2]; 0]);
        }
    }
}

#[test]
fn a_wall_does_not_keep_what_noise_has_once_added_to_it() {
    let wall = |x: f64| [[x, -1.0, 0.0], [3.0, 1.0, 3.0]];
    let nearest = |cells: Vec<[i32; 2]>| cells.iter().map(|cell| cell[0]).min().unwrap();
    let mut robot = Robot::with_lidar();
    let noisy = nearest(robot.see(0.0, &[wall(2.455)]));
    assert!(nearest(robot.see(0.0, &[wall(2.475)])) > noisy);
}

#[test]
fn a_near_wall_stands_at_the_mean_of_its_noisy_returns_and_a_ledge_on_it_still_juts_out() {
    let (wall, ledge) = ([[0.508, -0.2, 0.0], [1.0, 0.2, 3.0]], [[0.47, -0.2, 0.48], [0.508, 0.2, 0.51]]);
    let near_cells = |blocks: &[Block]| {
        let mut robot = Robot::with_lidar();
        (0..20).map(|_| robot.see(0.0, blocks)).last().unwrap().iter().filter(|cell| cell[0] < 50).count()
    };
    assert_eq!([near_cells(&[wall]), near_cells(&[wall, ledge]).min(8)], [0, 8]);
}

#[test]
fn a_thin_shelf_before_a_wall_is_remembered_between_the_rings() {
    let (wall, shelf) = ([[2.62, -1.0, 0.0], [3.0, 1.0, 3.0]], [[2.515, -0.4, 0.62], [2.62, 0.4, 0.64]]);
    let mut robot = Robot::with_lidar();
    let has_shelf = |cells: Vec<[i32; 2]>| cells.iter().any(|cell| cell[0] < 256 && cell[1].abs() < 20);
    assert!(has_shelf(robot.see(0.0, &[wall, shelf])));
    assert!((1..8).all(|step| has_shelf(robot.see(0.1 * f64::from(step), &[wall, shelf]))));
}

#[test]
fn a_person_is_tracked_in_clouds_and_is_no_wall() {
    for mut robot in both() {
        let walk = |step: i32| robot.see(0.03 * f64::from(step), &[person(2.8, 0.1 * f64::from(step) - 0.9)]);
        let cells = (0..15).map(walk).last().unwrap();
        assert!(cells.len() < 3, "{cells:?}");
        let [person] = &robot.rig.scene().obstacles[..] else { panic!() };
        assert!((person.velocity.y - 1.0).abs() < 0.25 && person.velocity.x.abs() < 0.25, "{person:?}");
    }
}

#[test]
fn a_laser_does_not_clear_what_a_cloud_has_shown_below_it() {
    let mut robot = Robot::with_camera();
    let cells = robot.see(0.0, &[LOW_BOX]);
    robot.rig.static_tf("base_link", "laser", ORIGIN);
    for _ in 0..5 {
        robot.rig.pass(0.05);
        robot.rig.take(Message::Scan(crate::io::inputs::msg::LaserScan {
            ranges: vec![8.0; 360],
            ..scan(robot.rig.now, &[])
        }));
        assert_eq!(occupied(&mut robot.rig), cells);
    }
}

#[test]
fn the_heights_count_from_the_floor_and_the_robots_own_body_is_ignored() {
    let mut robot = Robot::with_lidar();
    let mut params = scanning();
    (params.inputs.min_obstacle_height, params.inputs.max_obstacle_height) = (0.3, 0.65);
    robot.rig.inputs.set_params(&params);
    let mast = [[-0.12, -0.02, 0.0], [-0.1, 0.02, 1.0]];
    assert!(robot.see(0.0, &[LOW_BOX, TABLE_TOP, mast]).is_empty());
    let mut lowered = TfMessage::new(robot.rig.now, "base_link", "base_footprint", ORIGIN);
    lowered.transforms[0].transform.position[2] = -0.2;
    robot.rig.take(Message::TfStatic(lowered));
    assert!(!robot.see(0.0, &[LOW_BOX]).is_empty());
}

fn points_of(cloud: &PointCloud2) -> Vec<[f32; 3]> {
    let (cloud, mut points) = (PointCloud2::decode(&cloud.encode()).unwrap(), Vec::new());
    cloud.read(&cloud.layout().unwrap(), &mut |part| points.extend(part));
    points
}

#[test]
fn any_order_type_padding_and_byte_order_of_the_fields_is_read() {
    let field =
        |(name, offset, datatype): (&str, u32, u8)| PointField { name: name.into(), offset, datatype, count: 1 };
    let fields = [("intensity", 0, 2), ("z", 1, 3), ("x", 3, 8), ("y", 11, 7)].map(field).into();
    let point = |x: f64| [&[9][..], &(-2_i16).to_be_bytes(), &x.to_be_bytes(), &0.5_f32.to_be_bytes(), &[0]].concat();
    let data = [point(1.0), point(2.0), vec![7; 3], point(3.0), point(4.0), vec![7; 3]].concat();
    let (height, width, point_step, row_step) = (2, 2, 16, 35);
    let cloud =
        PointCloud2 { height, width, fields, is_bigendian: true, point_step, row_step, data, ..Default::default() };
    assert_eq!(points_of(&cloud), [1.0, 2.0, 3.0, 4.0].map(|x| [x, 0.5, -2.0]));
    let many: Vec<_> = (0..600).map(|i| [i as f32, 1.0, 2.0]).collect();
    assert_eq!(points_of(&PointCloud2 { row_step: 0, ..PointCloud2::new(Header::default(), &many) }), many);
    assert!(points_of(&PointCloud2::default()).is_empty());
}

#[test]
fn a_bad_cloud_is_named_with_its_topic_and_the_robot_waits() {
    let mut rig = Rig::new(&scanning());
    rig.odometry();
    let good = PointCloud2::new(Header::new(rig.now, "nowhere"), &[[1.0; 3]; 4]);
    for (bad, cause) in [
        (PointCloud2 { fields: good.fields[..2].into(), ..good.clone() }, "no field 'z'"),
        (PointCloud2 { point_step: 8, ..good.clone() }, "does not fit into a point_step of 8"),
        (PointCloud2 { point_step: 16, ..good.clone() }, "with a point_step of 16"),
        (PointCloud2 { width: 2, ..good.clone() }, "are not 2 x 1 points"),
    ] {
        rig.inputs.take_from(rig.now, "/depth", Message::Cloud(bad)).unwrap_err();
        assert!(rig.waits(cause).words.contains("on /depth"));
    }
    rig.inputs.take_from(rig.now, "/depth", Message::Cloud(good)).unwrap();
    rig.waits("the frame 'nowhere' is unknown, to place the cloud of 'nowhere' on /depth");
    rig.static_tf("base_link", "nowhere", ORIGIN);
    rig.scene();
    rig.pass(0.9);
    rig.odometry();
    rig.waits("on /depth is stale");
}
