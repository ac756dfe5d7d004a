//! The source's layers depend one way.

use std::fs;

use crate::support::root;

/// From the bottom up.
const LAYERS: [&str; 13] = [
    "support",
    "diagnostic",
    "syntax",
    "options",
    "scope",
    "code",
    "matching",
    "forms",
    "print",
    "portable",
    "expand",
    "value",
    "project",
];

#[test]
fn each_layer_uses_only_those_below_it() {
    let mut checked = 0;
    for entry in walkdir::WalkDir::new(root().join("src")).into_iter().map(Result::unwrap) {
        let below = entry.path().strip_prefix(root().join("src")).unwrap().with_extension("");
        let layer = below.iter().next().unwrap_or_default().to_str().unwrap();
        if !entry.file_type().is_file() || ["lib", "cli", "fuzzing"].contains(&layer) {
            continue;
        }
        let rank = LAYERS.iter().position(|known| *known == layer).expect(layer);
        let source = fs::read_to_string(entry.path()).unwrap();
        for used in
            source.lines().filter(|line| !line.trim().starts_with("//")).flat_map(|line| line.split("crate::").skip(1))
        {
            assert!(LAYERS[..=rank].iter().any(|lower| used.starts_with(lower)), "{below:?} uses {used}");
            checked += 1;
        }
    }
    assert!(checked > 100);
}
