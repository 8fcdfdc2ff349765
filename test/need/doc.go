// Package need lets a test ask for what a fresh machine may lack. It serves
// Pincer's tests only and is no part of the API.
package need
