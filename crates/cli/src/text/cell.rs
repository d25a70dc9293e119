//! Users' text in a CSV file.

/// Text that stays one cell under any separator. A spreadsheet would run a cell that starts like a
/// formula, even in quotes, so that gets an apostrophe, which the table reader sees through in a name.
pub fn csv_cell(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }

    let is_formula = text.trim_start().starts_with(cpgd_table::FORMULA_STARTS);
    let guard = if is_formula { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// `name`, with as many underscores after it as set it apart from the names that are `taken`.
pub fn unused_name(name: &str, taken: &[String]) -> String {
    let mut name = name.to_owned();
    while taken.contains(&name) {
        name.push('_');
    }
    name
}
