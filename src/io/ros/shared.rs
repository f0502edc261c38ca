//! The server's state, as the node's threads share it.

use std::sync::{Arc, Mutex, PoisonError};

use super::server::Server;

#[derive(Clone)]
pub(crate) struct Shared(Arc<Mutex<Server>>);

impl Shared {
    pub fn new(server: Server) -> Self {
        Self(Arc::new(Mutex::new(server)))
    }

    /// Runs `change` under the lock, and then sends the action's results that it gave rise to.
    pub fn with<T>(&self, change: impl FnOnce(&mut Server) -> T) -> T {
        // A panic elsewhere must not keep the robot from being stopped.
        let mut server = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = change(&mut server);
        let results = server.goals.take_results();
        drop(server);
        results.send();
        outcome
    }
}
