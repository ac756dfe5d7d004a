//! Under any options, an expansion reads back, has every comment, and expands to itself.

#![no_main]

use decase::fuzzing::read;
use decase::{Compare, Layout, Options, Style, expand};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((source, &flags)) = input.split_last_chunk() else { return };
    let is_set = |bit: u8| u16::from_le_bytes(flags) >> bit & 1 == 1;
    let options = Options::new()
        .all(is_set(0))
        .style(if is_set(2) { Style::Case } else { Style::Cond })
        .compare(if is_set(4) { Compare::Equal } else { Compare::Eqv })
        .fold_case(is_set(5))
        .inline(is_set(1))
        .rewrite_match(is_set(8))
        .portable(is_set(9))
        .width(if is_set(3) { 80 } else { 20 })
        .layout(if is_set(6) { Layout::KeepLines } else { Layout::Standard });
    let Ok(expansion) = expand(source, &options) else { return };
    // Where the zeros fall decides whether a text with no mark is taken for UTF-16, and a file
    // in another language passes unread.
    if source.contains(&0) || source.windows(5).any(|word| word == b"#lang" || word == b"#read") {
        return;
    }
    // Dropping a name may drop the only bytes that were not UTF-8.
    if str::from_utf8(source).is_err() && expansion.as_str().is_some() {
        return;
    }
    let comments = |text| {
        let mut comments = read(text).expect("it reads").comments;
        comments.sort();
        comments
    };
    let (before, after) = (comments(source), comments(expansion.as_bytes()));
    // `--portable` respells comments.
    assert!(before == after || is_set(9) && !after.is_empty());
    assert!(!expand(expansion.as_bytes(), &options).expect("it expands again").is_changed());
});
