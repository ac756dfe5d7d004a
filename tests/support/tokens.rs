//! A rough tokenizer that owes nothing to decase's reader, to compare a text with its expansion.

/// Parentheses, marks, words, strings and comments, without the blanks between them.
pub fn tokens(mut text: &[u8]) -> Vec<&[u8]> {
    let mut tokens = Vec::new();
    loop {
        text = &text[text.iter().take_while(|byte| b" \t\n\r\x0b\x0c".contains(byte)).count()..];
        let until =
            |from: usize, ends: &[u8]| (from..text.len()).find(|&at| ends.contains(&text[at])).unwrap_or(text.len());
        let word = |mut at: usize| {
            while let Some(rest) = text
                .get(at..)
                .filter(|rest| rest.first().is_some_and(|byte| !b" \t\n\r\x0b\x0c()[]{}\";".contains(byte)))
            {
                at += match rest {
                    [b'\\', b'x', _, _, b';', ..] => 5,
                    [b'\\', _, ..] => 2,
                    _ => 1,
                };
            }
            at
        };
        let length = match text {
            [] => return tokens,
            [b';', ..] => until(0, b"\n\r"),
            [b'#', b'|', ..] => block_comment(text),
            [b'#', b'\\', first, ..] => {
                if first.is_ascii_alphanumeric() {
                    word(3)
                } else {
                    3
                }
            }
            [b'#', b';' | b'\'' | b'`' | b',', ..] | [b',', b'@', ..] => 2,
            [b'"', ..] => string(text),
            [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'\'' | b'`' | b',', ..] => 1,
            _ => word(0),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
}

fn string(text: &[u8]) -> usize {
    let mut at = 1;
    while at < text.len() && text[at] != b'"' {
        at += 1 + usize::from(text[at] == b'\\');
    }
    text.len().min(at + 1)
}

fn block_comment(text: &[u8]) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        (depth, at) = match text[at..] {
            [b'|', b'#', ..] => (depth - 1, at + 2),
            [b'#', b'|', ..] => (depth + 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

/// The comments, sorted.
pub fn comments(text: &[u8]) -> Vec<String> {
    let is_comment = |token: &&[u8]| matches!(token, [b';', ..] | [b'#', b'|' | b';', ..]);
    let mut comments: Vec<_> =
        tokens(text).into_iter().filter(is_comment).map(|text| String::from_utf8_lossy(text).into_owned()).collect();
    comments.sort();
    comments
}
