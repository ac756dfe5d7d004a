fn main() -> Result<(), decase::build::BuildError> {
    decase::build::expand_dir("scheme", &decase::Options::new())?;
    Ok(())
}
