package table

import (
	"fmt"
	"regexp"
)

// dateOrTime matches the text that a workbook shows for a date or a time.
var dateOrTime = regexp.MustCompile(`\d:\d\d|\d[-/.]\d+[-/.]\d|\d-\pL{3}|\pL{3}[- ]\d`)

// warnOfDates names the columns of a workbook whose first row shows a date or a time. It stores those as days.
func (c *columnReader) warnOfDates() error {
	shown, err := c.sheet.Shown(c.firstLine)
	for _, column := range c.columns {
		text := cell(shown, column.place)
		if dateOrTime.MatchString(text) {
			c.warnApart(c.firstLine, fmt.Sprintf(
				"column %.40s shows dates or times such as %.40q, which are read as days: %g",
				column.heading, text, column.values[0]))
		}
	}
	return err
}
