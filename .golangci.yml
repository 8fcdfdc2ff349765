version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, intrange, lll, misspell, revive, unconvert, unparam, usetesting]
  settings:
    errcheck:
      # What is only read needs no check when it is closed, and text for people cannot be reported elsewhere.
      exclude-functions: [(*os.File).Close, fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    lll:
      line-length: 124
      tab-width: 2
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [minimize] # a kind of job
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
