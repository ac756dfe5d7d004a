//! Users keep expansions, so those that version 0.1.0 made, in `tests/released/`, must pass through unchanged.

use std::fs;

use decase::Options;

use crate::support::root;

#[test]
fn released_expansions_pass_through_unchanged() {
    let paths: Vec<_> =
        fs::read_dir(root().join("tests/released")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 40);
    for path in paths {
        let stored = fs::read(&path).unwrap();
        let expansion = decase::expand(&stored, &Options::new()).unwrap();
        assert!(expansion.as_bytes() == stored, "{path:?}");
    }
}
