package tomldoc

import (
	"regexp"
	"strings"
)

// BackslashAdvice is the cure for a Windows path between double quotes.
const BackslashAdvice = `between double quotes a backslash starts an escape, so put a path in single quotes, ` +
	`as in 'C:\data\d.csv', or write it with /`

// strayByte is in a message that shows the first byte of a character as if it were one.
var strayByte = regexp.MustCompile(`U\+00[C-F][0-9A-F]`)

// mistakes are those that make a line fail as TOML, with their cures. The first that a line has is named.
var mistakes = []struct {
	pattern *regexp.Regexp
	advice  string
}{
	{
		regexp.MustCompile(`^[^#]*[“”„‟‘’‚«»″′]`),
		`the line has curly quotes, as a word processor writes them; use straight ones, " or '`,
	},
	{
		regexp.MustCompile(`^[^#']*"[^"]*\\`),
		BackslashAdvice,
	},
	{
		regexp.MustCompile(`^[^#]*[\x{a0}\x{2000}-\x{200b}\x{202f}\x{3000}\x{feff}]`),
		"the line has a no-break or invisible space; type its spaces again",
	},
	{
		regexp.MustCompile(`^[^#"']*[−–]`),
		"the line has a typeset minus sign outside quotes; write -",
	},
	{
		regexp.MustCompile(`^[^#"'\[{]*=\s*[-+]?\d+,\d`),
		"write decimals with a point, as in 0.5, and lists in brackets",
	},
	{
		regexp.MustCompile(`^[^#"']*[=\[,\s][-+]?(\.\d|\d+\.(\D|$))`),
		"a number needs a digit on both sides of its point, as in 0.5 and 1.0",
	},
}

// adviceFor returns the cure for a line of a text that is not TOML, or "" if the mistake is no common one.
func adviceFor(text string, line int) string {
	lines := strings.Split(text, "\n")
	if line < 1 || line > len(lines) {
		return ""
	}
	for _, mistake := range mistakes {
		if mistake.pattern.MatchString(lines[line-1]) {
			return mistake.advice
		}
	}
	return ""
}
