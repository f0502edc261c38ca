//! Threads for one cycle's classes. They end with the cycle, so none waits or spins.

/// Shares `classes` among up to four threads. Each class is optimised alone, so the result does not
/// depend on their number.
pub(super) fn in_parallel<T: Send>(classes: &mut [T], run: impl Fn(&mut T) + Sync) {
    let helpers = classes.len().clamp(1, 4) - 1;
    let queue = std::sync::Mutex::new(classes.iter_mut());
    let work = || std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(&run);
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            // If a thread cannot be started, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
}
