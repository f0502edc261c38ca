//! Subscriptions and services.
//!
//! Each subscription and service is a task that runs between spins of the node. A spin yields at most one item for
//! each, so r2r's short queues never fill.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::time::{Duration, Instant};

use futures::executor::LocalPool;
use futures::task::LocalSpawnExt;
use futures::{Stream, StreamExt, future};
use r2r::{Node, QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};

use crate::error::InputError;

/// How long a thread waits for a message before it looks whether the node has ended.
pub(super) const LONGEST_SPIN: Duration = Duration::from_millis(250);
/// A client's next request often follows the answer to its last within this time.
const CONVERSATION: Duration = Duration::from_millis(20);

pub(crate) struct Intake {
    pub node: Node,
    tasks: LocalPool,
    /// Whether anything has arrived in this spin, and when the last request did.
    heard: Rc<Cell<bool>>,
    asked: Rc<Cell<Option<Instant>>>,
}

impl Intake {
    pub fn new(node: Node) -> Self {
        Self { node, tasks: LocalPool::new(), heard: Rc::default(), asked: Rc::default() }
    }

    /// Waits up to `timeout` for something to arrive, and handles it. Tells whether anything did.
    pub fn spin(&mut self, timeout: Duration) -> bool {
        self.node.spin_once(timeout);
        self.tasks.run_until_stalled();
        self.heard.take()
    }

    /// Whether a client is likely to ask again at once.
    pub fn is_in_conversation(&self) -> bool {
        self.asked.get().is_some_and(|at| at.elapsed() < CONVERSATION)
    }

    fn each<T>(&mut self, items: impl Stream<Item = T> + 'static, mut handle: impl FnMut(T) + 'static) {
        let heard = self.heard.clone();
        let task = items.for_each(move |item| {
            heard.set(true);
            handle(item);
            future::ready(())
        });
        self.tasks.spawner().spawn_local(task).expect("the pool lives as long as `self`");
    }

    pub fn subscribe<T: WrappedTypesupport + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        handle: impl FnMut(T) + 'static,
    ) -> r2r::Result<()> {
        let messages = self.node.subscribe(topic, qos)?;
        self.each(messages, handle);
        Ok(())
    }

    /// Hands over each serialised message once, whichever of `profiles` it came by.
    pub fn listen(
        &mut self,
        topic: &str,
        kind: &str,
        profiles: &[QosProfile],
        handle: impl FnMut(&[u8]) + 'static,
    ) -> Result<(), InputError> {
        let listener = Rc::new(RefCell::new((Copies::default(), handle)));
        let alone = profiles.len() == 1;
        for (lane, qos) in profiles.iter().enumerate() {
            let refused = |error| InputError(format!("cannot subscribe to the topic {topic:?}: {error}"));
            let messages = self.node.subscribe_raw(topic, kind, qos.clone()).map_err(refused)?;
            let listener = listener.clone();
            self.each(messages, move |bytes| {
                let (copies, handle) = &mut *listener.borrow_mut();
                if alone || copies.is_first(lane, &bytes) {
                    handle(&bytes);
                }
            });
        }
        Ok(())
    }

    /// Offers a service whose handler answers when it will, with [`respond`].
    pub fn offer<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
        mut handle: impl FnMut(ServiceRequest<S>) + 'static,
    ) -> r2r::Result<()> {
        let requests = self.node.create_service(name, QosProfile::services_default().keep_last(100))?;
        let asked = self.asked.clone();
        self.each(requests, move |request| {
            handle(request);
            asked.set(Some(Instant::now()));
        });
        Ok(())
    }

    /// Offers a service that answers at once.
    pub fn serve<S: WrappedServiceTypeSupport + 'static>(
        &mut self,
        name: &str,
        mut answer: impl FnMut(&S::Request) -> S::Response + 'static,
    ) -> r2r::Result<()> {
        self.offer::<S>(name, move |request| {
            let response = answer(&request.message);
            respond(request, response);
        })
    }
}

/// This can wait a tenth of a second for a client that is new, so no lock may be held.
pub(crate) fn respond<S: WrappedServiceTypeSupport + 'static>(request: ServiceRequest<S>, response: S::Response) {
    if let Err(error) = request.respond(response) {
        log::warn!("a client could not be answered: {error}");
    }
}

pub(crate) fn publish<T: WrappedTypesupport + 'static>(publisher: &r2r::Publisher<T>, message: &T) {
    if let Err(error) = publisher.publish(message) {
        log::error!("a {} could not be published: {error}", std::any::type_name::<T>());
    }
}

/// No one profile hears every publisher in full. These get a latched one's past, all of a reliable one's messages,
/// and a best-effort one's.
pub(crate) fn any_publisher(depth: usize) -> [QosProfile; 3] {
    let reliable = QosProfile::default().keep_last(depth);
    [reliable.clone().transient_local(), reliable.clone(), reliable.best_effort()]
}

/// Tells a message's copies, which come by other subscriptions, from the same message sent again.
#[derive(Default)]
struct Copies {
    hasher: RandomState,
    /// The latest messages, each with a bit for every subscription that has delivered it.
    seen: VecDeque<(u64, u8)>,
}

impl Copies {
    const REMEMBERED: usize = 256;

    fn is_first(&mut self, lane: usize, bytes: &[u8]) -> bool {
        let (hash, bit) = (self.hasher.hash_one(bytes), 1 << lane);
        if let Some((_, lanes)) = self.seen.iter_mut().find(|(known, lanes)| *known == hash && lanes & bit == 0) {
            *lanes |= bit;
            return false;
        }
        if self.seen.len() == Self::REMEMBERED {
            self.seen.pop_front();
        }
        self.seen.push_back((hash, bit));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_that_is_sent_twice_counts_twice_by_any_number_of_lanes() {
        let mut copies = Copies::default();
        let arrivals = [(0, b"a"), (1, b"a"), (1, b"b"), (1, b"a"), (0, b"b"), (0, b"a")];
        let firsts = arrivals.map(|(lane, bytes)| copies.is_first(lane, bytes));
        assert_eq!(firsts, [true, false, true, true, false, false]);
    }
}
