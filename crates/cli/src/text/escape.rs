//! Keeping text from a file, such as a column's name, from giving orders to a terminal.

/// `text` on one line, with escapes for whatever a terminal would obey.
pub fn safe(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// The same JSON, with escapes for the characters that JSON allows raw and a terminal would obey.
pub fn safe_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        // JSON itself escapes those below the space, so a raw one is a line break of its layout.
        if c >= ' ' && is_unsafe(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Whether a terminal would obey `c`: a control character, a line break or a change of direction.
fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
