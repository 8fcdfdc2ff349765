// Package machine tells how much memory a job may use here, and who shares it.
package machine
