// Package tiled holds one rank's columns of a dense matrix, in the form that the
// matrix product takes: tiles of Depth rows and Width columns.
//
//	         strip 0   strip 1
//	        ┌─────────┬─────────┐
//	chunk 0 │  tile   │  tile   │  a Panel
//	        ├─────────┼─────────┤
//	chunk 1 │  tile   │  tile   │  and all together a Sheet
//	        └─────────┴─────────┘
//
// Columns have names, come and go, and are kept without gaps. Tiles that fall
// free are used again, so a sheet never takes more than it held at its largest.
//
// The proofs use only sheet.go. The other files serve the projection, and are not trusted.
package tiled
