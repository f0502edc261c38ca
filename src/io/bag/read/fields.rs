//! Takes a record apart.

use super::catalog::Stop;

/// The rest of a record. The mcap crate's own parser would allocate up to 4 GB on the word of a string's length.
pub(super) struct Fields<'a>(pub &'a [u8]);

impl<'a> Fields<'a> {
    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8], Stop> {
        self.0.split_off(..length).ok_or_else(|| Stop::damaged("a record is shorter than its fields"))
    }

    pub fn fixed<const N: usize>(&mut self) -> Result<[u8; N], Stop> {
        self.bytes(N).map(|bytes| std::array::from_fn(|at| bytes[at]))
    }

    pub fn sized(&mut self) -> Result<&'a [u8], Stop> {
        let length = u32::from_le_bytes(self.fixed()?);
        self.bytes(length as usize)
    }
}
