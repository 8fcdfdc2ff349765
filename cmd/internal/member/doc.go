// Package member makes a process one rank of a job.
package member
