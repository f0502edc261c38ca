//! Nav2's `costmap_raw` and `costmap_raw_updates`, turned into the messages that Nav2 publishes beside them.

use serde::{Deserialize, Serialize};

use crate::error::InputError;
use crate::io::inputs::msg::{Cdr, Header, OccupancyGrid, OccupancyGridUpdate, Pose};
use crate::io::inputs::{Time, Topic};

#[derive(Default, Serialize, Deserialize)]
pub(in crate::io::bag) struct RawCostmap {
    pub header: Header,
    pub map_load_time: Time,
    pub update_time: Time,
    pub layer: String,
    pub resolution: f32,
    pub size: [u32; 2],
    pub origin: Pose,
    #[serde(with = "serde_bytes")]
    pub data: Vec<u8>,
}

impl Cdr for RawCostmap {
    const TYPE: &'static str = "nav2_msgs/msg/Costmap";
}

#[derive(Serialize, Deserialize)]
struct RawUpdate {
    header: Header,
    corner: [i32; 2],
    size: [u32; 2],
    #[serde(with = "serde_bytes")]
    data: Vec<u8>,
}

impl Cdr for RawUpdate {
    const TYPE: &'static str = "nav2_msgs/msg/CostmapUpdate";
}

/// The type of the raw message that can stand for an input.
pub(super) fn raw_type(topic: Topic) -> Option<&'static str> {
    match topic {
        Topic::Costmap => Some(RawCostmap::TYPE),
        Topic::CostmapUpdate => Some(RawUpdate::TYPE),
        _ => None,
    }
}

/// The input's own message for a raw one.
pub(super) fn translate(topic: Topic, cdr: &[u8]) -> Result<Vec<u8>, InputError> {
    if topic == Topic::CostmapUpdate {
        let RawUpdate { header, corner: [x, y], size: [width, height], data } = RawUpdate::decode(cdr)?;
        return Ok(OccupancyGridUpdate { header, x, y, width, height, data: occupancies(data) }.encode());
    }
    let RawCostmap { header, map_load_time, resolution, size: [width, height], origin, data, .. } =
        RawCostmap::decode(cdr)?;
    Ok(OccupancyGrid { header, map_load_time, resolution, width, height, origin, data: occupancies(data) }.encode())
}

/// The table of Nav2's `Costmap2DPublisher`.
fn occupancies(costs: Vec<u8>) -> Vec<i8> {
    let occupancy = |cost: u8| match cost {
        0 => 0,
        253 => 99,
        254 => 100,
        255 => -1,
        cost => (1 + 97 * (i32::from(cost) - 1) / 251) as i8,
    };
    costs.into_iter().map(occupancy).collect()
}

#[cfg(test)]
#[test]
fn raw_costs_become_what_nav2_publishes_for_them() {
    let raw = RawCostmap { resolution: 0.05, size: [3, 2], data: vec![0, 1, 252, 253, 254, 255], ..Default::default() };
    let grid = OccupancyGrid::decode(&translate(Topic::Costmap, &raw.encode()).unwrap()).unwrap();
    assert_eq!((grid.width, grid.height, grid.data), (3, 2, vec![0, 1, 98, 99, 100, -1]));
}
