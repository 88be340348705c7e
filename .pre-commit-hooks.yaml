- id: result-migrate
  name: result-migrate
  description: Stops a commit that adds a throw, catch or nullable return which result-migrate can convert.
  entry: result-migrate --check --staged
  language: node
  files: \.[cm]?tsx?$
  # The staged lines say what to judge, and one process loads the project once.
  pass_filenames: false
  require_serial: true
