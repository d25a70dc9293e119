//! Ctrl-C. During a computation it asks for the best result so far. At any other time, or pressed
//! again, it ends the program, as SIGTERM does, and takes any half-written temporary file with it.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
#[cfg(unix)]
use {
    signal_hook::consts::{SIGINT, SIGTERM},
    signal_hook::iterator::Signals,
    std::time::{Duration, Instant},
};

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

/// Starts the thread that handles the signals. If it cannot be had, they keep their default action.
#[cfg(unix)]
pub fn install() {
    let (ready, installed) = std::sync::mpsc::channel::<()>();
    let listen = move || {
        if let Ok(signals) = Signals::new([SIGINT, SIGTERM]) {
            drop(ready);
            handle(signals);
        }
    };
    let _ = std::thread::Builder::new().spawn(listen);

    // This returns once `ready` is dropped, which it is on every path.
    let _ = installed.recv();
}

#[cfg(not(unix))]
pub fn install() {}

#[cfg(unix)]
fn handle(mut signals: Signals) {
    /// `timeout` and other wrappers deliver one interrupt twice: to the child and to its group.
    /// A second one within this time is taken for such an echo.
    const ECHO: Duration = Duration::from_millis(300);

    let mut first: Option<Instant> = None;
    for signal in signals.forever() {
        match first {
            None if signal == SIGINT && COMPUTING.load(SeqCst) => {
                first = Some(Instant::now());
                REQUESTED.store(true, SeqCst);
            }
            Some(first) if signal == SIGINT && first.elapsed() < ECHO => {}
            _ => end_program(signal),
        }
    }
}

#[cfg(unix)]
fn end_program(signal: std::ffi::c_int) {
    // The lock is held to the end, so that no other temporary file can be made.
    let temporary = temporary();
    if let Some(path) = temporary.as_ref() {
        let _ = std::fs::remove_file(path);
    }

    let _ = signal_hook::low_level::emulate_default_handler(signal);
}
