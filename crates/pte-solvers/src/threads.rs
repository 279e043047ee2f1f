//! The threads that a batch may use.

/// Threads that could not be started.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot start {count} threads: {cause}")]
pub struct ThreadError {
    count: usize,
    cause: String,
}

/// More threads than this is a mistake, and starting them would take minutes.
const MOST_THREADS: usize = 1024;

/// A solver's own pool, if it has one. The caller's thread works too, so the pool has one fewer.
#[derive(Clone, Default)]
pub(crate) struct Threads(#[cfg(feature = "threads")] Option<std::sync::Arc<Pool>>);

/// A pool, and the process that its threads are in. They do not survive a fork.
#[cfg(feature = "threads")]
struct Pool {
    threads: Option<rayon::ThreadPool>,
    process: u32,
}

#[cfg(feature = "threads")]
impl Drop for Pool {
    fn drop(&mut self) {
        // A thread that is gone may have held a lock that ending the pool would wait for.
        if self.process != std::process::id() {
            std::mem::forget(self.threads.take());
        }
    }
}

impl Threads {
    pub fn new(count: usize) -> Result<Self, ThreadError> {
        let error = |cause| ThreadError { count, cause };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match if count == 0 && cfg!(feature = "threads") { cores() } else { count } {
            0 | 1 => Ok(Self::default()),
            _ if count > MOST_THREADS => Err(error(format!("the most allowed is {MOST_THREADS}"))),
            #[cfg(feature = "threads")]
            count => match rayon::ThreadPoolBuilder::new().num_threads(count - 1).build() {
                Ok(threads) => {
                    let pool = Pool { threads: Some(threads), process: std::process::id() };
                    Ok(Self(Some(pool.into())))
                }
                Err(cause) => Err(error(cause.to_string())),
            },
            #[cfg(not(feature = "threads"))]
            _ => Err(error("the `threads` feature is off".to_owned())),
        }
    }

    pub fn count(&self) -> usize {
        #[cfg(feature = "threads")]
        if let Some(Pool { threads: Some(pool), .. }) = self.0.as_deref() {
            return pool.current_num_threads() + 1;
        }
        1
    }

    /// Runs `job` on this thread, and at the same time up to `others` times on the pool. In the child
    /// of a fork it runs on this thread alone.
    #[cfg_attr(not(feature = "threads"), allow(unused_variables))]
    pub fn share(&self, others: usize, job: impl Fn() + Sync) {
        #[cfg(feature = "threads")]
        if let Some(Pool { threads: Some(pool), process }) = self.0.as_deref()
            && *process == std::process::id()
        {
            return pool.in_place_scope(|scope| {
                (0..others.min(pool.current_num_threads())).for_each(|_| scope.spawn(|_| job()));
                job();
            });
        }
        job();
    }
}
