// Package machine tells how much memory and how many cores a job may use here, and who shares them.
package machine
