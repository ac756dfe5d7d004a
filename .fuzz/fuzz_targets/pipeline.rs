//! Under any options, an expansion reads back, has every comment, and expands to itself.

#![no_main]

use decase::fuzzing::read;
use decase::{Compare, Layout, Options, Style, expand};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&flags, source)) = input.split_last() else { return };
    let is_set = |bit: u8| flags >> bit & 1 == 1;
    let options = Options::new()
        .all(is_set(0))
        .style(if is_set(2) { Style::Case } else { Style::Cond })
        .compare(if is_set(4) { Compare::Equal } else { Compare::Eqv })
        .fold_case(is_set(5))
        .inline(is_set(1))
        .width(if is_set(3) { 80 } else { 20 })
        .layout(if is_set(6) { Layout::KeepLines } else { Layout::Standard });
    let Ok(expansion) = expand(source, &options) else { return };
    // Dropping a name may drop the only bytes that were not UTF-8.
    if str::from_utf8(source).is_err() && expansion.as_str().is_some() {
        return;
    }
    let comments = |text| {
        let mut comments = read(text).expect("it reads").comments;
        comments.sort();
        comments
    };
    assert_eq!(comments(expansion.as_bytes()), comments(source));
    assert!(!expand(expansion.as_bytes(), &options).expect("it expands again").is_changed());
});
