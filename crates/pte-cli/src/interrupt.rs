//! Removes unfinished files when a signal ends the process, which runs no destructors then.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files to remove. A signal waits for the guard, so hold it from before a file is made.
pub fn partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    static WATCH: Once = Once::new();
    // Without the watch an interrupt leaves a hidden file, which is no reason to refuse the run.
    WATCH.call_once(|| drop(watch()));
    PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn watch() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::{iterator::Signals, low_level::emulate_default_handler};

    // A signal that the parent ignores, as `nohup` does with SIGHUP, must stay ignored.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let is_live = |signal: &i32| ignored >> (signal - 1) & 1 == 0;
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGTERM, SIGXFSZ].into_iter().filter(is_live))?;
    let watcher = std::thread::Builder::new().spawn(move || {
        // Once SIGXFSZ is caught, the write fails as it does on a full disk.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let files = partial_files();
            for path in files.iter() {
                let _ = std::fs::remove_file(path);
            }
            let _ = emulate_default_handler(signal);
        }
    });
    watcher.map(drop)
}

/// A bit for each signal that is ignored, where the system tells.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
fn watch() -> std::io::Result<()> {
    Ok(())
}
