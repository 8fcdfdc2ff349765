package result

// A Verdict is what checking a saved result has found.
type Verdict struct {
	Format  int    `json:"format"`
	Proved  bool   `json:"proved"`
	Index   []int  `json:"index,omitempty"` // where it failed
	Message string `json:"message"`
	// Unchecked names the fields of the result whose claims are not part of what was proved again.
	Unchecked []string `json:"unchecked,omitempty"`
}

// ExitCode returns the code with which a command reports the verdict.
func (v *Verdict) ExitCode() int {
	if v.Proved {
		return 0
	}
	return Stalled.ExitCode()
}

// Text returns the verdict for people to read.
func (v *Verdict) Text() string { return v.Message + "\n" }
