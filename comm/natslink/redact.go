package natslink

import (
	"errors"
	"net/url"
	"regexp"
)

var credentials = regexp.MustCompile(`^(\w+://)?.*@`)

// Redact takes the token, or user and password, out of a server's address. Of
// a list with several credentials it leaves what follows the last.
func Redact(urls string) string { return credentials.ReplaceAllString(urls, "$1") }

// withoutURL drops the address, credentials and all, that net/url puts in its errors.
func withoutURL(err error) error {
	if _, ok := errors.AsType[*url.Error](err); ok {
		return errors.New("it is not an address such as nats://host:4222")
	}
	return err
}
