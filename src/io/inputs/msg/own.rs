//! The messages of msg/.

use serde::{Deserialize, Serialize};

use super::cdr::ros_types;
use super::{Header, Twist, Vector3};
use crate::error::{InputError, require};
use crate::geometry::Point;
use crate::io::inputs::Time;

ros_types! {
    Status = "tautline/msg/Status",
    ObstacleArray = "tautline/msg/ObstacleArray",
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Status {
    pub header: Header,
    pub state: String,
    pub reason: String,
    pub planner: String,
    pub command: Twist,
    pub costs: Vec<CostTerm>,
    pub clearance: f64,
    pub distance_to_goal: f64,
    pub cycle_time: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct CostTerm {
    pub name: String,
    pub cost: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Obstacle {
    pub polygon: Vec<[f32; 3]>,
    pub radius: f64,
    pub velocity: Vector3,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ObstacleArray {
    pub header: Header,
    pub obstacles: Vec<Obstacle>,
}

impl ObstacleArray {
    /// Says where `obstacles` are at `stamp`.
    pub fn new(stamp: Time, frame: &str, obstacles: &[crate::world::Obstacle]) -> Self {
        let message = |obstacle: &crate::world::Obstacle| {
            let vertices = obstacle.shape.vertices().iter().map(|vertex| vertex + obstacle.shift(stamp.seconds()));
            Obstacle {
                polygon: vertices.map(|vertex| [vertex.x as f32, vertex.y as f32, 0.0]).collect(),
                radius: obstacle.shape.radius(),
                velocity: [obstacle.velocity.x, obstacle.velocity.y, 0.0],
            }
        };
        Self { header: Header::new(stamp, frame), obstacles: obstacles.iter().map(message).collect() }
    }

    /// The obstacles as they were at `time`, in a frame in which the array's frame is at `origin`.
    pub fn placed(
        &self,
        origin: &crate::geometry::Pose,
        time: Time,
    ) -> Result<Vec<crate::world::Obstacle>, InputError> {
        let (count, most) = (self.obstacles.len(), crate::world::Obstacle::MOST);
        require(count <= most, || format!("there are {count} obstacles, over the limit of {most}"))?;
        let frame = origin.frame();
        let place = |Obstacle { polygon, radius, velocity }: &Obstacle| {
            let vertices: Vec<[f64; 2]> =
                polygon.iter().map(|&[x, y, _]| frame.to_world(Point::new(x.into(), y.into())).into()).collect();
            let velocity = frame.rotate(Point::new(velocity[0], velocity[1]));
            crate::world::Obstacle::new(&vertices, *radius, velocity.into(), time.seconds())
        };
        self.obstacles.iter().map(place).collect()
    }
}
