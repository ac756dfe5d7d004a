fn main() {
    print!("{}", embedded_scheme::PROGRAM);
}
