//! Ctrl-C. During a computation it asks for the best result so far. At any other time, or pressed
//! again, it ends the program, as SIGTERM does, and takes any half-written temporary file with it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

static COMPUTING: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);
static TEMPORARY: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Whether the user has asked the computation to stop.
pub fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Runs `work`, which must watch [`requested`].
pub fn cooperatively<T>(work: impl FnOnce() -> T) -> T {
    COMPUTING.store(true, SeqCst);
    let result = work();
    COMPUTING.store(false, SeqCst);
    result
}

/// The file to remove if a signal ends the program, which it cannot do while this is held.
pub fn temporary() -> MutexGuard<'static, Option<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// If the handler cannot be had, the signals keep their default action.
#[cfg(unix)]
pub fn install() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use std::time::{Duration, Instant};

    /// `timeout` and other wrappers deliver one interrupt twice: to the child and to its group.
    const ECHO: Duration = Duration::from_millis(300);

    let (ready, installed) = std::sync::mpsc::channel::<()>();
    let listen = move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        drop(ready);
        let mut first: Option<Instant> = None;
        for signal in signals.forever() {
            match first {
                None if signal == SIGINT && COMPUTING.load(SeqCst) => {
                    first = Some(Instant::now());
                    REQUESTED.store(true, SeqCst);
                }
                Some(first) if signal == SIGINT && first.elapsed() < ECHO => {}
                _ => {
                    let temporary = temporary();
                    let _ = temporary.as_ref().map(std::fs::remove_file);
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        }
    };
    let _ = std::thread::Builder::new().spawn(listen);
    let _ = installed.recv();
}

#[cfg(not(unix))]
pub fn install() {}
