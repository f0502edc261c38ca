//! Turns ROS 1's messages into ROS 2's, so that nothing else need know of ROS 1.
//!
//! The types that a replay uses have the same fields in both. ROS 1's header has a sequence number as well, and its
//! encoding has no padding and no zero after a string.

use super::catalog::Stop;
use super::fields::Fields;

#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// The sequence number, the stamp and the frame.
    Header,
    Text,
    Byte,
    /// So many numbers of four bytes.
    Words(usize),
    Doubles(usize),
    /// A list of numbers, each of so many bytes, up to four.
    Numbers(usize),
    List(&'static [Part]),
}
use Part::{Byte, Doubles, Header, List, Numbers, Text, Words};

pub(super) type Layout = &'static [Part];

const POSE: Part = Doubles(7);
const TWIST: Part = Doubles(6);
const COVARIANCE: Part = Doubles(36);

/// The parts of a type, if a replay can use it.
pub(super) fn layout(ros1_type: &str) -> Option<Layout> {
    Some(match ros1_type {
        "nav_msgs/Odometry" => &[Header, Text, POSE, COVARIANCE, TWIST, COVARIANCE],
        "nav_msgs/Path" => &[Header, List(&[Header, POSE])],
        "nav_msgs/OccupancyGrid" => &[Header, Words(5), POSE, Numbers(1)],
        "map_msgs/OccupancyGridUpdate" => &[Header, Words(4), Numbers(1)],
        "sensor_msgs/LaserScan" => &[Header, Words(7), Numbers(4), Numbers(4)],
        "sensor_msgs/PointCloud2" => {
            &[Header, Words(2), List(&[Text, Words(1), Byte, Words(1)]), Byte, Words(2), Numbers(1), Byte]
        }
        "tf2_msgs/TFMessage" => &[List(&[Header, Text, POSE])],
        "geometry_msgs/Twist" => &[TWIST],
        "geometry_msgs/TwistStamped" => &[Header, TWIST],
        "rosgraph_msgs/Clock" => &[Words(2)],
        _ => return None,
    })
}

/// The four bytes that begin a message in little-endian CDR. Alignment counts from their end.
const ENCAPSULATION: [u8; 4] = [0, 1, 0, 0];

/// `message` in CDR. One that is too short comes out too short, and is refused where it is decoded.
pub(super) fn translate<'a>(layout: Layout, message: &[u8], cdr: &'a mut Vec<u8>) -> &'a [u8] {
    cdr.clear();
    cdr.extend(ENCAPSULATION);
    copy(layout, &mut Fields(message), cdr).ok();
    cdr
}

fn copy(layout: Layout, from: &mut Fields, cdr: &mut Vec<u8>) -> Result<(), Stop> {
    for part in layout {
        match *part {
            Header => from.bytes(4).and_then(|_| copy(&[Words(2), Text], from, cdr))?,
            Text => {
                let text = from.sized()?;
                push(cdr, 4, &(text.len() as u32 + 1).to_le_bytes());
                cdr.extend(text.iter().chain(&[0]));
            }
            Byte => cdr.extend(from.bytes(1)?),
            Words(count) => push(cdr, 4, from.bytes(4 * count)?),
            Doubles(count) => push(cdr, 8, from.bytes(8 * count)?),
            Numbers(size) => {
                let count = copy_count(from, cdr)?;
                cdr.extend(from.bytes(size.saturating_mul(count))?);
            }
            List(item) => (0..copy_count(from, cdr)?).try_for_each(|_| copy(item, from, cdr))?,
        }
    }
    Ok(())
}

fn copy_count(from: &mut Fields, cdr: &mut Vec<u8>) -> Result<usize, Stop> {
    let count = from.fixed()?;
    push(cdr, 4, &count);
    Ok(u32::from_le_bytes(count) as usize)
}

fn push(cdr: &mut Vec<u8>, alignment: usize, bytes: &[u8]) {
    cdr.resize((cdr.len() - ENCAPSULATION.len()).next_multiple_of(alignment) + ENCAPSULATION.len(), 0);
    cdr.extend(bytes);
}
