//! What the targets in `fuzz/` need to see of the reader. Only `cargo fuzz` builds it.

use crate::syntax::encoding::decode;
use crate::syntax::{Kind, Reader};

/// A text without its layout.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Content {
    /// Each atom or opener, with the size of its subtree.
    pub data: Vec<(String, usize)>,
    /// The comments, in order.
    pub comments: Vec<String>,
}

/// The content of `source`, unless it has a syntax error. Panics if reading loses anything.
pub fn read(source: &[u8]) -> Option<Content> {
    let (text, encoding) = decode(source).ok()?;
    assert_eq!(encoding.encode(text.to_string()), source);
    let (mut reader, mut content, mut seen) = (Reader::new(&text, false), Content::default(), 0);
    let visible = |text: &str| text.chars().filter(|character| !character.is_whitespace()).count();
    loop {
        let is_last = reader.next_form().is_none();
        for comment in &reader.tree.comments {
            seen += visible(&text[comment.span().range()]);
            content.comments.push(text[comment.span().range()].to_owned());
        }
        for node in
            reader.tree.root().into_iter().flat_map(|form| form.subtree()).filter(|node| node.kind() != Kind::Mark)
        {
            let (opener, closer) = if node.is_atom() { (node.text(), "") } else { node.delimiters() };
            seen += visible(opener) + closer.len();
            // A here-string's token takes the line ending after it, which is not part of its value.
            let opener = if opener.starts_with("#<") { opener.trim_end_matches(['\n', '\r']) } else { opener };
            content.data.push((opener.to_owned(), node.size()));
        }
        if is_last {
            break;
        }
    }
    reader.problems.is_empty().then(|| {
        assert_eq!(seen, visible(&text));
        content
    })
}
