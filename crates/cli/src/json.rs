//! Small changes to the library's JSON text, which leave its numbers as they are.

use crate::text::is_unsafe;
use serde_json::{Map, Value};

/// The library's `object`, with the keys of `extra` after its own.
pub fn extend(object: String, extra: Map<String, Value>) -> String {
    let more = format!("{:#}", Value::Object(extra));
    match (object.strip_suffix("\n}"), more.strip_prefix("{\n")) {
        (Some(head), Some(tail)) => format!("{head},\n{tail}"),
        _ => object,
    }
}

/// The same JSON, with escapes for the characters that JSON allows raw and a terminal would obey.
pub fn for_terminal(json: &str) -> String {
    let escape = |c: char| match c {
        '\u{7f}'.. if is_unsafe(c) => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    json.chars().map(escape).collect()
}
