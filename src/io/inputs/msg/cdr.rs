//! The encoding that messages have on the wire and in bags.

use byteorder::{BigEndian, LittleEndian};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{InputError, require};

/// No longer message is decoded, in bytes. It holds the longest plan and the largest grid.
pub(crate) const LARGEST_MESSAGE: usize = 128 << 20;

/// A message that is published or recorded on its own.
pub(crate) trait Cdr: Serialize + DeserializeOwned {
    /// The name of its ROS type.
    const TYPE: &'static str;

    /// Reads a serialised message, which starts with the four bytes that give its byte order.
    fn decode(bytes: &[u8]) -> Result<Self, InputError> {
        require(bytes.len() <= LARGEST_MESSAGE, || {
            format!("a message of {} bytes is over the limit of {LARGEST_MESSAGE}", bytes.len())
        })?;
        let invalid = |cause: &dyn std::fmt::Display| InputError(format!("not a valid {}: {cause}", Self::TYPE));
        match bytes {
            [0, 0, _, _, body @ ..] => cdr_encoding::from_bytes::<Self, BigEndian>(body),
            [0, 1, _, _, body @ ..] => cdr_encoding::from_bytes::<Self, LittleEndian>(body),
            _ => return Err(invalid(&"it is not plain CDR")),
        }
        .map(|(message, _)| message)
        .map_err(|error| invalid(&error))
    }

    fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![0, 1, 0, 0];
        cdr_encoding::to_writer::<_, LittleEndian, _>(&mut bytes, self).expect("CDR can hold every message's fields");
        bytes
    }
}

/// Names the ROS type of each message.
macro_rules! ros_types {
    ($($(#[$gate:meta])* $message:ty = $name:literal,)*) => {
        $($(#[$gate])* impl super::Cdr for $message {
            const TYPE: &'static str = $name;
        })*
    };
}
pub(super) use ros_types;

/// Moves an `int8[]` as one block, not cell by cell.
pub(super) mod cells {
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(cells: &[i8], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&cells.iter().map(|&cell| cell as u8).collect::<Vec<_>>())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<i8>, D::Error> {
        Ok(serde_bytes::ByteBuf::deserialize(deserializer)?.into_iter().map(|byte| byte as i8).collect())
    }
}
