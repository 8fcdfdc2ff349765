module github.com/pincer/pincer

go 1.26.0

require (
	github.com/agnivade/levenshtein v1.2.2
	github.com/mmcloughlin/avo v0.6.0
	golang.org/x/sys v0.50.0
)

require (
	github.com/google/go-cmp v0.7.0 // indirect
	golang.org/x/mod v0.42.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/tools v0.52.0 // indirect
)
