module github.com/mdfmst/mdfmst

go 1.26.0

require (
	github.com/ebitengine/purego v0.10.2
	golang.org/x/sys v0.51.0
	golang.org/x/text v0.45.0
	gonum.org/v1/gonum v0.17.0
)
