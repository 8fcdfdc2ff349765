package natslink

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
)

// Config says where the ranks of a job meet. It holds the content of files, so
// that it serves on any host.
type Config struct {
	URL   string // or several, with commas between
	JobID string // any text
	// Patience is how long to go on trying a server that is not there.
	Patience time.Duration

	Token, User, Password string // if the URL carries none
	Creds                 []byte // a .creds file
	CA, Cert, Key         []byte // in PEM
	ServerName            string // that its certificate must have, if not the URL's
}

func (c Config) options() (options []nats.Option, err error) {
	if c.Token != "" {
		options = append(options, nats.Token(c.Token))
	}
	if c.User != "" {
		options = append(options, nats.UserInfo(c.User, c.Password))
	}
	if c.Creds != nil {
		claims, claimsErr := nkeys.ParseDecoratedJWT(c.Creds)
		key, keyErr := nkeys.ParseDecoratedUserNKey(c.Creds)
		if claimsErr != nil || keyErr != nil {
			return nil, errors.New("the NATS credentials lack a user's JWT or seed; give the .creds file that nsc wrote")
		}
		options = append(options, nats.UserJWT(func() (string, error) { return claims, nil }, key.Sign))
	}
	if c.CA == nil && c.Cert == nil && c.Key == nil {
		return options, nil
	}
	secure := &tls.Config{MinVersion: tls.VersionTLS12, ServerName: c.ServerName}
	if c.CA != nil {
		if secure.RootCAs = x509.NewCertPool(); !secure.RootCAs.AppendCertsFromPEM(c.CA) {
			return nil, errors.New("the NATS authority's file holds no certificate; give it in PEM")
		}
	}
	if c.Cert != nil || c.Key != nil {
		pair, err := tls.X509KeyPair(c.Cert, c.Key)
		if err != nil {
			return nil, fmt.Errorf("cannot use the NATS client certificate and key (%w); give both in PEM", err)
		}
		secure.Certificates = []tls.Certificate{pair}
	}
	return append(options, nats.Secure(secure)), nil
}
