//! What the text of a symbol, character or string stands for.

use std::borrow::Cow;
use std::str::Chars;

pub fn abbreviated_name(mark: &str) -> &'static str {
    match mark {
        "'" => "quote",
        "`" => "quasiquote",
        "," => "unquote",
        ",@" => "unquote-splicing",
        "#'" => "syntax",
        "#`" => "quasisyntax",
        "#," => "unsyntax",
        _ => "unsyntax-splicing",
    }
}

pub fn fold(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii()) {
        name.to_lowercase().into()
    } else {
        name.into()
    }
}

/// The name of a symbol written with bars, backslashes or `#{ }#`.
pub fn symbol_name(text: &str, folded: bool) -> String {
    let braced = text.strip_prefix("#{").and_then(|rest| rest.strip_suffix("}#"));
    let mut characters = braced.unwrap_or(text).chars();
    let mut literal = braced.is_some();
    let mut name = String::new();
    while let Some(character) = characters.next() {
        match character {
            '|' if braced.is_none() => literal = !literal,
            '\\' => {
                let plain = characters.clone().next();
                name.extend(escape(&mut characters).or(plain));
            }
            _ if folded && !literal => name.extend(character.to_lowercase()),
            _ => name.push(character),
        }
    }
    name
}

/// The content of a string literal, unless it has an escape that hosts disagree on.
pub fn string_value(text: &str) -> Option<String> {
    let mut characters = text.strip_prefix('"')?.strip_suffix('"')?.chars();
    let mut value = String::new();
    while let Some(character) = characters.next() {
        if character != '\\' {
            value.push(character);
            continue;
        }
        let rest = characters.as_str().trim_start_matches([' ', '\t']);
        match crate::support::text::leading_line_ending(rest) {
            Some(ending) => characters = rest[ending.len()..].trim_start_matches([' ', '\t']).chars(),
            None => value.push(escape(&mut characters)?),
        }
    }
    Some(value)
}

/// Reads what follows a backslash.
pub fn escape(characters: &mut Chars<'_>) -> Option<char> {
    match characters.next()? {
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        't' => Some('\t'),
        'n' => Some('\n'),
        'v' => Some('\x0b'),
        'f' => Some('\x0c'),
        'r' => Some('\r'),
        'x' | 'X' => {
            let text = characters.as_str();
            let rest = text.trim_start_matches(|c: char| c.is_ascii_hexdigit());
            let value = from_hex(&text[..text.len() - rest.len()])?;
            *characters = rest.strip_prefix(';')?.chars();
            Some(value)
        }
        other => other.is_ascii_punctuation().then_some(other),
    }
}

fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// The character that a `#\...` token names, if the standards know it.
pub fn character_value(text: &str) -> Option<char> {
    let name = text.strip_prefix("#\\")?;
    if let Ok(single) = name.parse() {
        return Some(single);
    }
    match &*fold(name) {
        "nul" | "null" => Some('\0'),
        "alarm" => Some('\x07'),
        "backspace" => Some('\x08'),
        "tab" => Some('\t'),
        "newline" | "linefeed" => Some('\n'),
        "vtab" => Some('\x0b'),
        "page" => Some('\x0c'),
        "return" => Some('\r'),
        "esc" | "escape" | "altmode" => Some('\x1b'),
        "space" => Some(' '),
        "delete" | "rubout" => Some('\x7f'),
        other => from_hex(other.strip_prefix('x')?),
    }
}

pub fn boolean_value(text: &str) -> bool {
    text.contains(['t', 'T'])
}
