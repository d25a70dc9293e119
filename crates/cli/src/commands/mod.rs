//! Each command: its flags, its call of the library, and its report.

pub mod certify;
pub mod fit;
pub mod predict;
pub mod sample;
pub mod solve;
