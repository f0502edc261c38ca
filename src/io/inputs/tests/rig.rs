//! Inputs with a clock, and the usual messages for them.

use crate::geometry::{Pose, Twist};
use crate::io::inputs::msg::{OccupancyGrid, OccupancyGridUpdate, Odometry, Path, TfMessage};
use crate::io::inputs::snapshot::Observation;
use crate::io::inputs::{Inputs, Message, Time, Wait};
use crate::params::Params;
use crate::world::Costmap;

pub const ORIGIN: Pose = Pose::new(0.0, 0.0, 0.0);

pub struct Rig {
    pub inputs: Inputs,
    pub now: Time,
}

/// The default parameters but for `changes`.
pub fn params(changes: impl FnOnce(&mut Params)) -> Params {
    let mut params = Params::default();
    changes(&mut params);
    params
}

/// Free, 6 m wide, and centred on the origin.
pub fn free_grid(stamp: Time, frame: &str) -> OccupancyGrid {
    let costmap = Costmap::new(Pose::new(-3.0, -3.0, 0.0), 0.05, 120, 120, vec![0; 120 * 120]).unwrap();
    OccupancyGrid::new(stamp, frame, costmap)
}

pub fn odometry(stamp: Time, pose: Pose) -> Odometry {
    Odometry::new(stamp, "odom", "base_link", pose, Twist::ZERO)
}

pub fn straight_path(frame: &str) -> Path {
    Path::new(Time::ZERO, frame, &[ORIGIN, Pose::new(2.5, 0.0, 0.0)])
}

/// Makes the cell in column `x` of the first row an obstacle. It has no stamp, as on Humble.
pub fn update(x: i32) -> OccupancyGridUpdate {
    OccupancyGridUpdate { x, width: 1, height: 1, data: vec![100], ..Default::default() }
}

#[track_caller]
pub fn assert_near(found: Pose, wanted: Pose) {
    let turn = crate::geometry::wrap(found.yaw - wanted.yaw);
    assert!(found.distance(&wanted) < 1e-9 && turn.abs() < 1e-9, "{found:?} is not {wanted:?}");
}

impl Rig {
    pub fn new(params: &Params) -> Self {
        Self { inputs: Inputs::new(params), now: Time::ZERO.after(1.7e9) }
    }

    /// With the default parameters, and with odometry, a costmap and a plan in the frame `odom`.
    pub fn ready() -> Self {
        let mut rig = Self::new(&Params::default());
        rig.refresh();
        rig.take(Message::Plan(straight_path("odom")));
        rig
    }

    pub fn refresh(&mut self) {
        self.odometry();
        self.costmap();
    }

    pub fn odometry(&mut self) {
        self.take(Message::Odometry(odometry(self.now, ORIGIN)));
    }

    pub fn costmap(&mut self) {
        self.take(Message::Costmap(free_grid(self.now, "odom")));
    }

    pub fn tf(&mut self, parent: &str, child: &str, pose: Pose) {
        self.take(Message::Tf(TfMessage::new(self.now, parent, child, pose)));
    }

    pub fn static_tf(&mut self, parent: &str, child: &str, pose: Pose) {
        self.take(Message::TfStatic(TfMessage::new(Time::ZERO, parent, child, pose)));
    }

    pub fn pass(&mut self, seconds: f64) {
        self.now = self.now.after(seconds);
    }

    #[track_caller]
    pub fn take(&mut self, message: Message) {
        self.inputs.take(self.now, message).unwrap();
    }

    #[track_caller]
    pub fn refuses(&mut self, message: Message, cause: &str) {
        let refusal = self.inputs.take(self.now, message).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }

    #[track_caller]
    pub fn scene(&mut self) -> Observation {
        self.inputs.snapshot(self.now).scene.unwrap()
    }

    #[track_caller]
    pub fn waits(&mut self, words: &str) -> Wait {
        let wait = self.inputs.snapshot(self.now).scene.map(drop).unwrap_err();
        assert!(wait.words.contains(words), "{wait}");
        wait
    }
}
