package jobs

import (
	"github.com/pincer/pincer/jobs/internal/enclose"
	"github.com/pincer/pincer/jobs/internal/linear"
	"github.com/pincer/pincer/jobs/internal/minimize"
	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/session"
)

// kinds is the table of the kinds of job. A job that names none is read as the first.
var kinds = []session.Kind{
	enclose.Kind,
	minimize.Kind,
	linear.Kind,
}

func init() {
	result.SetWording("", kinds[0].Wording)
	for _, kind := range kinds {
		result.SetWording(kind.Name, kind.Wording)
	}
}

func kindNames() (names []string) {
	for _, kind := range kinds {
		names = append(names, kind.Name)
	}
	return names
}
