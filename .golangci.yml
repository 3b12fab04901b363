version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - unconvert
  settings:
    staticcheck:
      checks: [all, -QF1008]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
