// Package mailbox is what the links that run in real time have in common.
package mailbox
