//! Wording and escaping that all of rhomon's crates share.

/// `1 sample`, `2 samples`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", plural_ending(number))
}

pub(crate) fn plural_ending(number: u64) -> &'static str {
    if number == 1 { "" } else { "s" }
}

/// A stand-in for any character that could move the cursor or reorder the line.
pub fn harmless(character: char) -> char {
    match character {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('?'),
        '\x7f'..='\u{9f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' => char::REPLACEMENT_CHARACTER,
        '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// Text for an XML element, or for an attribute in double quotes.
pub fn escape_xml(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' => escaped.push('\n'),
            // XML 1.0 has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
