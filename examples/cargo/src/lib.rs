//! Embeds Scheme that `build.rs` has expanded. `cargo run --example show` prints it.

/// Plain R5RS, for the interpreter that a real program would embed.
pub const PROGRAM: &str = include_str!(concat!(env!("OUT_DIR"), "/main.scm"));
