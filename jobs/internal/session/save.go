package session

import (
	"bytes"
	"path/filepath"
	"time"

	"github.com/pincer/pincer/jobs/internal/result"
	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/jobs/report"
)

// save writes the folder. If that fails, the result says so on all ranks, and is still shown.
func (s *Session) save(end Ending, r *result.Result) error {
	out, page := s.Output(), s.startPage(r)
	if err := end.Save(r, out, page); err != nil {
		return err
	}
	if page != nil {
		putPage(out, page, r)
	}
	if out != nil {
		s.commit(out, r)
	}
	return s.broadcastFailure(r)
}

// startPage returns the report of a result, for the task to add to. Only rank 0 has one.
func (s *Session) startPage(r *result.Result) *report.Page {
	if s.world.Rank() > 0 || s.options.Bare {
		return nil
	}
	notes := []string{r.Claim(), r.Message, result.Hint(r)}
	for _, warning := range r.Warnings {
		notes = append(notes, "Warning: "+warning)
	}
	return &report.Page{
		Title: "Pincer: " + filepath.Base(s.job.Spec.Source.Path),
		Good:  r.Status == result.Converged, Verdict: string(r.Status),
		Notes: notes, Job: s.job.Spec.AsRun(),
	}
}

// putPage adds what all kinds of result have, and writes the page.
func putPage(out *store.Output, page *report.Page, r *result.Result) {
	found := result.Quantities(r)
	found.Caption = "The result"
	page.Tables = append(page.Tables, found)
	page.Figures = append(page.Figures, report.Figure{Caption: "The ranks' time", SVG: r.DrawRanks("seconds")})
	page.Details = append(page.Details, result.RankTable(r))
	var text bytes.Buffer
	out.Fail(page.Write(&text))
	out.Put(store.ReportFile, text.Bytes())
}

func (s *Session) commit(out *store.Output, r *result.Result) {
	r.Seconds = time.Since(s.options.Started).Seconds()
	saved := *r
	result.DropTrace(&saved)
	out.Put(store.ResultFile, result.JSON(&saved))
	if err := out.Commit(); err != nil {
		r.Status, r.Message = result.Failed, err.Error()
	}
}

// broadcastFailure holds the other ranks until rank 0 has saved, and tells them if that has failed.
func (s *Session) broadcastFailure(r *result.Result) error {
	saved := struct {
		Status  result.Status
		Message string
	}{r.Status, r.Message}
	err := Broadcast(s.world, &saved)
	if saved.Status == result.Failed {
		r.Status, r.Message = saved.Status, saved.Message
	}
	return err
}
