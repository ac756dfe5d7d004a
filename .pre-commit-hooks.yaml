- id: decase
  name: decase
  description: Checks that the expansions of the changed sources, as decase.toml places them, are up to date.
  entry: decase --project --check
  language: rust
  files: \.(scm|ss|sld|sls|sps|sch|rkt)$
  require_serial: true

- id: decase-build
  name: decase (expand the project)
  description: Expands the whole project, and deletes the expansions whose source is gone.
  entry: decase --project --prune
  language: rust
  always_run: true
  pass_filenames: false
