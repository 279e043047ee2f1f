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

/// A solver's own pool, if it has one.
#[derive(Clone, Default)]
pub(crate) struct Threads(#[cfg(feature = "threads")] Option<std::sync::Arc<rayon::ThreadPool>>);

impl Threads {
    pub fn new(count: usize) -> Result<Self, ThreadError> {
        let error = |cause| ThreadError { count, cause };
        match count {
            1 => Ok(Self::default()),
            _ if count > MOST_THREADS => Err(error(format!("the most allowed is {MOST_THREADS}"))),
            #[cfg(feature = "threads")]
            _ => match rayon::ThreadPoolBuilder::new().num_threads(count).build() {
                Ok(pool) => Ok(Self(Some(pool.into()))),
                Err(cause) => Err(error(cause.to_string())),
            },
            #[cfg(not(feature = "threads"))]
            0 => Ok(Self::default()),
            #[cfg(not(feature = "threads"))]
            _ => Err(error("the `threads` feature is off".to_owned())),
        }
    }

    pub fn count(&self) -> usize {
        #[cfg(feature = "threads")]
        if let Some(pool) = &self.0 {
            return pool.current_num_threads();
        }
        1
    }

    /// Runs both jobs, side by side if there are threads.
    pub fn join<R: Send>(
        &self,
        left: impl FnOnce() -> R + Send,
        right: impl FnOnce() -> R + Send,
    ) -> (R, R) {
        #[cfg(feature = "threads")]
        if let Some(pool) = &self.0 {
            return pool.join(left, right);
        }
        (left(), right())
    }
}
