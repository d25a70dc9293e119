//! The likelihood of a mixture on weighted rows: the passes that evaluate it, and its ascent.

pub(crate) mod ascent;
pub(crate) mod components;
pub(crate) mod posterior;
