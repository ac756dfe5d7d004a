fn main() -> Result<(), decase::build::BuildError> {
    decase::build::expand_project(".")?;
    Ok(())
}
