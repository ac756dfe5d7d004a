//! Each fixture beside its expansion, in `snapshots/`.

use decase::Layout;

use crate::support::tokens::comments;
use crate::support::{expanded, fixtures, root};

#[test]
fn fixtures_expand_as_recorded() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _bound = settings.bind_to_scope();
    for fixture in fixtures::all() {
        let expansion = decase::expand(&fixture.source, &fixture.options());
        let expansion = expansion.as_ref().map_or("", |expansion| expansion.as_str().unwrap());
        let said: String = fixture.diagnostics().iter().map(|found| format!(";; {found}\n")).collect();
        let both = format!("{}\n;;;;;;;; expands to\n{said}\n{expansion}", fixture.source);
        insta::assert_snapshot!(fixture.name.replace('/', "-"), both);
    }
}

#[test]
fn no_snapshot_is_orphaned() {
    let names: Vec<String> = fixtures::all().iter().map(|fixture| fixture.name.replace('/', "-") + ".snap").collect();
    for entry in std::fs::read_dir(root().join("snapshots")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(names.contains(&name) || name.ends_with(".new"), "{name}");
    }
}

#[test]
fn fixtures_keep_their_comments_and_expand_once_in_every_layout() {
    for fixture in fixtures::all().into_iter().filter(fixtures::Fixture::is_run) {
        for (layout, width) in
            [(Layout::Standard, 80), (Layout::Standard, 1), (Layout::KeepLines, 80), (Layout::Reformat, 40)]
        {
            let options = fixture.options().layout(layout).width(width);
            let expansion = expanded(&fixture.source, &options);
            // The rough tokenizer knows only standard notation, and `--portable` respells comments.
            if !fixture.name.starts_with("text/") && !fixture.name.starts_with("portable/") {
                assert_eq!(comments(expansion.as_bytes()), comments(fixture.source.as_bytes()), "{}", fixture.name);
            }
            assert_eq!(expanded(&expansion, &options), expansion, "{}", fixture.name);
        }
    }
}

#[test]
fn mistakes_get_the_diagnostics_that_their_headers_ask_for() {
    for fixture in fixtures::all().iter().filter(|fixture| !fixture.is_run()) {
        let found = fixture.diagnostics();
        let first = found.first().unwrap_or_else(|| panic!("{} draws nothing", fixture.name));
        let said = format!("{} {}", first.message, first.help);
        assert!(said.contains(fixture.header("says")), "{}: {said}", fixture.name);
        assert!(fixture.header("line").parse().ok().is_none_or(|line: usize| line == first.location.line), "{first}");
    }
}
