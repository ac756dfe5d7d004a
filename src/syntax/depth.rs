//! Checks the nesting of a text without building its tree.

use super::dialect::Dialect;
use super::lexer::{Lexer, Token};
use crate::support::limits::MAX_DEPTH;

/// Whether the reader would refuse `text`, which is otherwise well-formed, for its depth.
pub fn nests_too_deeply(text: &str, dialect: Dialect) -> bool {
    if text.len() < MAX_DEPTH {
        return false;
    }
    let (mut lexer, mut open) = (Lexer::new(text, dialect), Vec::new());
    while open.len() <= MAX_DEPTH {
        match lexer.next() {
            Err(_) | Ok(Token::End) => return false,
            Ok(Token::Comment(_)) => {}
            Ok(opener @ (Token::Open(..) | Token::Mark | Token::Prefix(_) | Token::DatumComment)) => open.push(opener),
            Ok(token @ (Token::Atom(_) | Token::Close(_))) => {
                open.pop_if(|_| matches!(token, Token::Close(_)));
                while open.pop_if(|prefix| matches!(prefix, Token::Mark | Token::Prefix(_))).is_some() {}
                open.pop_if(|prefix| matches!(prefix, Token::DatumComment));
            }
        }
    }
    true
}
