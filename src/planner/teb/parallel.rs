//! Threads for one cycle's classes. They are started when first needed, and sleep between cycles.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than the usual number of classes would have nothing to do.
const MOST_THREADS: usize = 4;

/// A pool of our own, so that a cycle never queues behind the caller's work. None if no thread can be started.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_THREADS));
    ThreadPoolBuilder::new().num_threads(threads).build().ok()
});

/// Each class is optimised alone, so the result does not depend on the number of threads.
pub(super) fn in_parallel<T: Send>(classes: &mut [T], run: impl Fn(&mut T) + Sync) {
    match &*POOL {
        Some(pool) => pool.install(|| classes.par_iter_mut().for_each(&run)),
        None => classes.iter_mut().for_each(run),
    }
}
