//! Odometry for a bag that has it only as a link of TF.

use crate::io::inputs::msg::{Cdr, Odometry, TfMessage};

/// A topic of odometry that is made from one of TF while the bag is read.
#[derive(Clone, Debug)]
pub(super) struct TfOdometry {
    /// The places of the two topics.
    pub source: usize,
    pub made: usize,
    pub frame: String,
    /// The first frame that is seen below `frame`.
    pub child: Option<String>,
}

impl TfOdometry {
    /// The odometry in a TF message, if it has that link. Its twist is zero, so its users work that out from the poses.
    pub fn take(&mut self, cdr: &[u8]) -> Option<Vec<u8>> {
        let mut links = TfMessage::decode(cdr).ok()?.transforms.into_iter();
        let link = links.find(|link| {
            link.header.frame() == self.frame
                && *self.child.get_or_insert_with(|| link.child_frame_id.clone()) == link.child_frame_id
        })?;
        let (header, child_frame_id, pose) = (link.header, link.child_frame_id, link.transform);
        Some(Odometry { header, child_frame_id, pose, ..Odometry::default() }.encode())
    }
}
