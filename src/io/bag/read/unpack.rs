//! Decompression, within limits.

use std::io::Read;

use super::catalog::{LARGEST_RECORD, Stop};

pub(super) const ZSTD_MAGIC: &[u8] = &[0x28, 0xb5, 0x2f, 0xfd];
/// A file may unpack to this many bytes, and to [`MOST_RATIO`] times its size on top.
const ALLOWANCE: u64 = 256 << 20;
const MOST_RATIO: u64 = 1000;

/// How many more bytes a file may unpack to. It bounds the time and disk that a small file can take.
#[derive(Debug)]
pub(super) struct Budget {
    pub left: u64,
}

impl Budget {
    pub fn for_size(bytes: u64) -> Self {
        Self { left: bytes.saturating_mul(MOST_RATIO).saturating_add(ALLOWANCE) }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Stop> {
        self.left = self.left.checked_sub(bytes as u64).ok_or_else(|| {
            Stop::OverLimit(format!(
                "it unpacks to more than the limit of {ALLOWANCE} bytes and {MOST_RATIO} times its size"
            ))
        })?;
        Ok(())
    }
}

/// Unpacks the messages of a bag that is compressed message by message.
pub(super) struct Unpacker {
    context: zstd::zstd_safe::DCtx<'static>,
    buffer: Vec<u8>,
    budget: Budget,
}

impl Unpacker {
    pub fn new(budget: Budget) -> Self {
        Self { context: zstd::zstd_safe::DCtx::create(), buffer: Vec::new(), budget }
    }

    /// `data`, unpacked if need be. CDR starts with a zero, so the two cannot be confused.
    pub fn unpack<'a>(&'a mut self, data: &'a [u8]) -> Result<&'a [u8], Stop> {
        if !data.starts_with(ZSTD_MAGIC) {
            return Ok(data);
        }
        self.buffer.clear();
        let mut decoder = zstd::Decoder::with_context(data, &mut self.context).take(LARGEST_RECORD as u64);
        let failed = |error| Stop::damaged(format!("a message cannot be unpacked: {error}"));
        decoder.read_to_end(&mut self.buffer).map_err(failed)?;
        if decoder.limit() == 0 {
            return Err(Stop::OverLimit(format!("a message unpacks to over the limit of {LARGEST_RECORD} bytes")));
        }
        self.budget.spend(self.buffer.len())?;
        Ok(&self.buffer)
    }
}
