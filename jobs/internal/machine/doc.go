// Package machine tells how much memory a job may use here.
package machine
