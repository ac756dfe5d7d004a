//! Prints the Scheme that it was built with. A real program would hand it to its interpreter.

const PROGRAM: &str = include_str!(concat!(env!("OUT_DIR"), "/main.scm"));

fn main() {
    print!("{PROGRAM}");
}
