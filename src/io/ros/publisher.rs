//! A publisher of the messages that the node shares with recordings.

use std::marker::PhantomData;

use r2r::{Node, PublisherUntyped, QosProfile};

use crate::io::inputs::msg::Cdr;

pub(crate) struct CdrPublisher<T>(PublisherUntyped, PhantomData<T>);

impl<T: Cdr> CdrPublisher<T> {
    pub fn new(node: &mut Node, topic: &str, qos: QosProfile) -> r2r::Result<Self> {
        Ok(Self(node.create_publisher_untyped(topic, T::TYPE, qos)?, PhantomData))
    }

    pub fn is_heard(&self) -> bool {
        self.0.get_inter_process_subscription_count().is_ok_and(|count| count > 0)
    }

    pub fn send(&self, message: &T) {
        if let Err(error) = self.0.publish_raw(&message.encode()) {
            log::error!("a {} could not be published: {error}", T::TYPE);
        }
    }
}
