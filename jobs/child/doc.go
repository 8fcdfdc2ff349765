// Package child helps to run other processes. It serves Pincer's own commands
// and is no part of the API.
package child
