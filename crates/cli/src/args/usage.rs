//! Bad usage that clap cannot see.

use std::fmt;

/// Flags of a command that contradict each other. The program reports it as clap would.
#[derive(Debug)]
pub struct UsageError {
    pub command: &'static str,
    pub message: String,
}

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for UsageError {}
