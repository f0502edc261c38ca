//! The server's state, as the node's threads share it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::server::Server;

#[derive(Clone)]
pub(crate) struct Shared(Arc<Mutex<Server>>);

impl Shared {
    pub fn new(server: Server) -> Self {
        Self(Arc::new(Mutex::new(server)))
    }

    /// Runs `change` under the lock, and then sends the action's results that it gave rise to.
    pub fn with<T>(&self, change: impl FnOnce(&mut Server) -> T) -> T {
        let mut server = lock(&self.0);
        let outcome = change(&mut server);
        let results = server.goals.take_results();
        drop(server);
        results.send();
        outcome
    }
}

/// Locks even after a panic elsewhere, so that the robot can still be stopped.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
