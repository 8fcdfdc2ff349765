// Package store keeps what a run saves: its result, arrays, page, checkpoint and log.
//
// Rank 0 writes to an Output, which sends Requests to a Store. A Folder carries them
// out on disk, perhaps on another host, so that it always holds one whole run; Arrays
// keep only the bounds, in memory.
package store
