//! `sensor_msgs/PointCloud2`, and the reading of its points.

use serde::{Deserialize, Serialize};

use super::Header;
use super::cdr::ros_types;
use crate::error::{InputError, require};

ros_types! {
    PointCloud2 = "sensor_msgs/msg/PointCloud2",
}

/// The size in bytes of each `datatype` of a field, from 1 on.
const SIZES: [usize; 8] = [1, 1, 2, 2, 4, 4, 4, 8];
const FLOAT32: u8 = 7;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PointField {
    pub name: String,
    pub offset: u32,
    pub datatype: u8,
    pub count: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PointCloud2 {
    pub header: Header,
    pub height: u32,
    pub width: u32,
    pub fields: Vec<PointField>,
    pub is_bigendian: bool,
    pub point_step: u32,
    pub row_step: u32,
    #[serde(with = "serde_bytes")]
    pub data: Vec<u8>,
    pub is_dense: bool,
}

/// Where the coordinates are in a cloud's data. It has been checked against that cloud.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CloudLayout {
    /// The offset and the `datatype` of x, y and z.
    fields: [(usize, u8); 3],
    /// From one point to the next, from one row to the next, and the part of a row that holds points, in bytes.
    point_step: usize,
    row_step: usize,
    row_length: usize,
}

impl PointCloud2 {
    #[cfg(any(feature = "tools", test))]
    pub fn new(header: Header, points: &[[f32; 3]]) -> Self {
        let field = |(name, offset): (&str, u32)| PointField { name: name.into(), offset, datatype: FLOAT32, count: 1 };
        let (width, fields) = (points.len() as u32, [("x", 0), ("y", 4), ("z", 8)].map(field).into());
        let data = points.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
        Self { header, height: 1, width, fields, point_step: 12, row_step: 12 * width, data, ..Self::default() }
    }

    /// # Errors
    /// If it lacks a coordinate, or its sizes contradict each other.
    pub fn layout(&self) -> Result<CloudLayout, InputError> {
        let [rows, width, point_step, stated] =
            [self.height, self.width, self.point_step, self.row_step].map(|n| n as usize);
        if self.data.is_empty() && (rows == 0 || width == 0) {
            return Ok(CloudLayout { fields: [(0, FLOAT32); 3], point_step: 4, row_step: 4, row_length: 4 });
        }
        let fields = [self.field("x")?, self.field("y")?, self.field("z")?];
        let row_length = width.saturating_mul(point_step);
        // Many publishers leave the `row_step` of a cloud that they have filtered as it was, or at zero.
        let fits = |step: usize| step >= row_length.max(1) && step.checked_mul(rows) == Some(self.data.len());
        let padded = Some(stated).filter(|&step| rows > 1 && fits(step));
        let row_step = padded
            .or(Some(row_length).filter(|&step| fits(step)))
            .or(Some(stated).filter(|&step| fits(step) && step - row_length < point_step));
        let row_step = row_step.filter(|_| row_length > 0).ok_or_else(|| {
            InputError(format!(
                "its {} bytes of data are not {width} x {rows} points with a point_step of {point_step} and a row_step of {stated}",
                self.data.len()
            ))
        })?;
        Ok(CloudLayout { fields, point_step, row_step, row_length })
    }

    fn field(&self, name: &str) -> Result<(usize, u8), InputError> {
        let field = self.fields.iter().find(|field| field.name == name).ok_or_else(|| {
            let names: Vec<_> = self.fields.iter().take(16).map(|field| format!("{:.20}", field.name)).collect();
            InputError(format!("it has no field '{name}', only {names:?}"))
        })?;
        let (offset, datatype, step) = (field.offset as usize, field.datatype, self.point_step);
        let size = SIZES.get(usize::from(datatype).wrapping_sub(1));
        let size = size.ok_or_else(|| InputError(format!("its field '{name}' has the unknown datatype {datatype}")))?;
        require(offset.saturating_add(*size) <= step as usize, || {
            format!("its field '{name}' at byte {offset} does not fit into a point_step of {step}")
        })?;
        Ok((offset, datatype))
    }

    /// Hands `take` the x, y and z of all points, some hundreds at a time. `layout` is this cloud's.
    pub fn read(&self, layout: &CloudLayout, take: &mut dyn FnMut(&[[f32; 3]])) {
        const BATCH: usize = 256;
        let first = layout.fields[0].0;
        let is_usual = !self.is_bigendian && layout.fields == [0, 4, 8].map(|after| (first + after, FLOAT32));
        let mut batch = [[0.0; 3]; BATCH];
        for row in self.data.chunks_exact(layout.row_step) {
            for part in row[..layout.row_length].chunks(layout.point_step.saturating_mul(BATCH)) {
                let points = batch.iter_mut().zip(part.chunks_exact(layout.point_step));
                if is_usual {
                    for (point, bytes) in points {
                        let xyz = &bytes[first..first + 12];
                        let number = |at: usize| f32::from_le_bytes([xyz[at], xyz[at + 1], xyz[at + 2], xyz[at + 3]]);
                        *point = [number(0), number(4), number(8)];
                    }
                } else {
                    points.for_each(|(point, bytes)| {
                        *point = layout.fields.map(|(at, datatype)| self.number(&bytes[at..], datatype))
                    });
                }
                take(&batch[..part.len() / layout.point_step]);
            }
        }
    }

    fn number(&self, bytes: &[u8], datatype: u8) -> f32 {
        let (size, mut word) = (SIZES[usize::from(datatype) - 1], [0; 8]);
        word[..size].copy_from_slice(&bytes[..size]);
        if self.is_bigendian {
            word[..size].reverse();
        }
        let word = u64::from_le_bytes(word);
        match datatype {
            1 => (word as i8).into(),
            3 => (word as i16).into(),
            5 => word as i32 as f32,
            FLOAT32 => f32::from_bits(word as u32),
            8 => f64::from_bits(word) as f32,
            _ => word as f32,
        }
    }
}
