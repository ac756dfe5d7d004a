//! Reading loses nothing, and what is reformatted reads back the same.

#![no_main]

use decase::fuzzing::read;
use decase::{Layout, Options, expand};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let Ok(expansion) = expand(source, &Options::new()) else { return };
    // Where the zeros fall decides whether a text with no mark is taken for UTF-16, and a file
    // in another language passes unread.
    if source.contains(&0) || source.windows(5).any(|word| word == b"#lang" || word == b"#read") {
        return;
    }
    // Dropping a name may drop the only bytes that were not UTF-8, which changes every width.
    if str::from_utf8(source).is_err() && expansion.as_str().is_some() {
        return;
    }
    let content = read(expansion.as_bytes()).expect("it reads");
    let options = Options::new().layout(Layout::Reformat).width(10 + source.len() % 80);
    let reformatted = expand(source, &options).expect("it expanded before");
    assert_eq!(read(reformatted.as_bytes()), Some(content));
    assert!(!expand(reformatted.as_bytes(), &options).expect("it reads back").is_changed());
});
