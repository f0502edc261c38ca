//! The node.

declare! {
    /// The node
    Server {
        /// Be active from the start, with no lifecycle manager.
        autostart: bool = true;
    }
}
