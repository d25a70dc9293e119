//! The scalar exp and log that enter bounds.

pub(crate) use libm::{exp, log};
