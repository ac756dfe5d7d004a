//! Unified diffs that `patch` accepts.

use std::path::Path;
use std::time::{Duration, Instant};

use clap::builder::styling::{AnsiColor, Style};
use similar::{Algorithm, ChangeTag, udiff::UnifiedHunkHeader};

const CONTEXT_LINES: usize = 3;

/// The search for the shortest diff is quadratic at worst. After this long, a longer one will do.
const SEARCH_TIME: Duration = Duration::from_secs(2);

/// The diff for the file at `path`, from `old`, or from no file, to `new`.
pub fn unified(path: &Path, old: Option<&[u8]>, new: &[u8], colored: bool) -> Vec<u8> {
    let mut out = Vec::new();
    let mut line = |style: Style, prefix: &str, text: &[u8]| {
        let style = if colored { style } else { Style::new() };
        let (start, end) = (style.render().to_string(), style.render_reset().to_string());
        out.extend([start.as_bytes(), prefix.as_bytes(), text, end.as_bytes(), b"\n"].concat());
    };
    let name = file_name(path);
    line(Style::new().bold(), "--- ", if old.is_some() { &name } else { b"/dev/null" });
    line(Style::new().bold(), "+++ ", &name);
    // `patch` ends lines at LF only, whatever the file's own ending is.
    let lines = |text| <[u8]>::split_inclusive(text, |&byte| byte == b'\n').collect::<Vec<_>>();
    let (old, new) = (lines(old.unwrap_or_default()), lines(new));
    let deadline = Instant::now().checked_add(SEARCH_TIME);
    let operations = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    for hunk in similar::group_diff_ops(operations, CONTEXT_LINES) {
        line(AnsiColor::Cyan.on_default(), &UnifiedHunkHeader::new(&hunk).to_string(), b"");
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            let (style, prefix) = match change.tag() {
                ChangeTag::Equal => (Style::new(), " "),
                ChangeTag::Delete => (AnsiColor::Red.on_default(), "-"),
                ChangeTag::Insert => (AnsiColor::Green.on_default(), "+"),
            };
            let whole_line = change.value().strip_suffix(b"\n");
            line(style, prefix, whole_line.unwrap_or(change.value()));
            if whole_line.is_none() {
                line(Style::new(), "\\ No newline at end of file", b"");
            }
        }
    }
    out
}

/// As git writes it: a tab ends a name with a space in it, and odder names are quoted.
fn file_name(path: &Path) -> Vec<u8> {
    let name = path.as_os_str().as_encoded_bytes();
    let needs_escape = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if name.iter().any(needs_escape) || name.trim_ascii().len() < name.len() {
        let escaped = name
            .iter()
            .flat_map(|byte| if needs_escape(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![*byte] });
        return [b'"'].into_iter().chain(escaped).chain([b'"']).collect();
    }
    [name, if name.contains(&b' ') { b"\t" } else { b"" }].concat()
}
