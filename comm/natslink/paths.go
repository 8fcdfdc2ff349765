package natslink

import (
	"cmp"
	"errors"
	"fmt"
	"os"
)

// Paths name a server, and the files that give access to it.
type Paths struct{ URL, Creds, CA, Cert, Key string }

// Config reads the files. What is not named comes from the environment, and so do
// the secrets. Without a server there is nothing to read.
func (p Paths) Config() (Config, error) {
	config := Config{URL: cmp.Or(p.URL, os.Getenv("NATS_URL"))}
	if config.URL == "" {
		return config, nil
	}
	config.Token, config.User, config.Password = os.Getenv("NATS_TOKEN"), os.Getenv("NATS_USER"), os.Getenv("NATS_PASSWORD")
	var faults []error
	read := func(path, variable string) (data []byte) {
		if path = cmp.Or(path, os.Getenv(variable)); path != "" {
			var err error
			if data, err = os.ReadFile(path); err != nil {
				faults = append(faults, fmt.Errorf("%w; correct %s or its flag", err, variable))
			}
		}
		return data
	}
	config.Creds = read(p.Creds, "NATS_CREDS")
	config.CA = read(p.CA, "NATS_CA")
	config.Cert = read(p.Cert, "NATS_CERT")
	config.Key = read(p.Key, "NATS_KEY")
	return config, errors.Join(faults...)
}
