package table

// This file finds the rows that sum up others. One with a label such as "Total" is left out. Any other is known only
// by its numbers, so it stays, with a warning.
//
// In a small table such numbers arise by accident: 1 + 2 = 3. So each match gets a rough chance of being one, from
// the chances of its cells and of its label, and only a small chance is warned of.

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	leastSummed    = 2 // rows above a summary
	maxSummaryRows = 6 // at the end of a table

	// TestOrdinaryTablesAreSeldomTakenForSummaries counts the false alarms that these chances give.
	alarmingChance   = 1e-3
	oddLabelChance   = 1e-2 // a label of another form than all above it
	emptyLabelChance = 1e-3 // no label, where all rows above have one
	// choicePenalty multiplies a chance for each further choice that a match needs: one more row of
	// summaries, or another statistic for some columns.
	choicePenalty = 4

	labelledTolerance = 0.01 // a summary is often given to three digits
)

const summaryAsData = "the row labelled %.40q is read as data; if it sums up others, put # before it"

// isSummary reports whether a label is one that people put before a statistic of the rows above.
func isSummary(label string) bool {
	const longest = 32 // bytes
	if len(label) > longest {
		return false
	}
	switch plain(strings.ReplaceAll(strings.TrimRight(label, ":.="), ".", "")) {
	case "total", "totals", "grandtotal", "subtotal", "sum", "all", "mean", "average", "avg", "median",
		"std", "stdev", "stddev", "sd", "standarddeviation", "sem", "stderr", "stderror", "standarderror", "variance",
		"min", "minimum", "max", "maximum", "count",
		"summe", "gesamt", "gesamtergebnis", "gesamtsumme", "insgesamt", "mittelwert", "standardabweichung",
		"somme", "totalgénéral", "moyenne", "écarttype", "suma", "totalgeneral", "promedio", "totalgeral",
		"totale", "totalecomplessivo", "totaal", "eindtotaal", "итого", "всего", "общийитог", "среднее",
		"合計", "総計", "合计", "总计", "平均", "합계":
		return true
	}
	return false
}

// isSummaryRow reports whether a complete row is labelled as a statistic and is one of the rows above it, or follows
// such a row. It warns of any row with such a label.
func (c *columnReader) isSummaryRow(r *record, cells []string) bool {
	label := c.summaryLabel(cells)
	if label == "" {
		return false
	}
	isOfAllColumns := func(s statistic) bool {
		for _, column := range c.columns {
			p, exact := printedAs(cells[column.place]), s.of(column.moments)
			isNear := math.Abs(exact-p.value) <= labelledTolerance*math.Abs(exact)
			if !isNear && (p.unit >= 1 || !s.matches(p, column.moments)) {
				return false
			}
		}
		return true
	}
	if !c.afterSummary && !slices.ContainsFunc(statistics, isOfAllColumns) {
		c.warn(r.number, summaryAsData, label)
		return false
	}
	c.warn(r.number, "the row labelled %.40q sums up those above it, and is left out", label)
	c.afterSummary, c.irregular = true, true
	c.tail.summed = c.rowsSinceHeader
	return true
}

// summaryLabel returns the label of a row if it names a statistic and there are rows to sum up, or else "".
func (c *columnReader) summaryLabel(cells []string) string {
	if c.columns[0].place == 0 || c.rowsSinceHeader < leastSummed {
		return ""
	}
	label, _ := firstCell(cells)
	if label[0] <= '9' || !isSummary(label) {
		return ""
	}
	return label
}

// A labelForm is a set of the forms that labels have.
type labelForm uint8

const (
	emptyLabel labelForm = 1 << iota
	numberedLabel
	letterLabel
	wordLabel
)

func formOf(label string) labelForm {
	switch {
	case label == "":
		return emptyLabel
	case strings.ContainsAny(label, "0123456789"):
		return numberedLabel
	case utf8.RuneCountInString(label) == 1:
		return letterLabel
	}
	return wordLabel
}

// A tail is the last rows below a header, which may turn out to sum up the others.
type tail struct {
	rows       [maxSummaryRows]tailRow // a ring, by the row's index below the header
	labelPlace int                     // among the cells, or −1
	forms      labelForm               // of all labels so far
	summed     int                     // the rows above the last summary that was left out
}

type tailRow struct {
	line       int
	cells      []string // of the columns that are read
	form       labelForm
	formsAbove labelForm
	warned     bool // of its label
}

func (t *tail) row(index int) *tailRow { return &t.rows[index%maxSummaryRows] }

// labelChance is that of a row of data having such a label.
func (r *tailRow) labelChance() float64 {
	switch {
	case r.form&r.formsAbove != 0:
		return 1
	case r.form == emptyLabel:
		return emptyLabelChance
	}
	return oddLabelChance
}

// labelPlace returns the first column that holds a word in a row, or else the first that is not read, or else −1.
func (c *columnReader) labelPlace(cells []string) int {
	if at := slices.IndexFunc(cells, isWord); at >= 0 {
		return at
	}
	for place := range c.header.columns() {
		if !slices.ContainsFunc(c.columns, func(used column) bool { return used.place == place }) {
			return place
		}
	}
	return -1
}

// addToTail notes the row that is about to be counted.
func (c *columnReader) addToTail(r *record, cells []string) {
	t := &c.tail
	if c.rowsSinceHeader == 0 {
		t.labelPlace = c.labelPlace(cells)
	}
	row := t.row(c.rowsSinceHeader)
	*row = tailRow{line: r.number, cells: row.cells[:0], form: emptyLabel, formsAbove: t.forms}
	row.warned = c.summaryLabel(cells) != ""
	if t.labelPlace >= 0 {
		row.form = formOf(cell(cells, t.labelPlace))
	}
	t.forms |= row.form
	for _, column := range c.columns {
		row.cells = append(row.cells, cells[column.place])
	}
}

// addSkipped notes the numbers of a row that lacks others, since a spreadsheet's statistics include them.
func (c *columnReader) addSkipped(used []string) {
	for i, text := range used {
		if value, ok := Number(text); ok {
			c.columns[i].skipped.add(value)
		}
	}
}

// A summand is the part of a column that a summary would be of.
type summand struct {
	values []float64
	moments
}

// A match says that a row has statistics of those above it.
type match struct {
	row    *tailRow
	name   string // of the statistics
	chance float64
}

// warnOfSummaries warns of the last rows below a header if they have statistics of the others.
func (c *columnReader) warnOfSummaries() {
	rows := c.rowsSinceHeader
	var best []match
	bestChance := alarmingChance
	summands := make([]summand, len(c.columns))
	for i, column := range c.columns {
		summands[i] = summand{column.values[c.rows-rows:][:0], column.skipped}
	}
	for above := max(rows-maxSummaryRows, leastSummed); above < rows; above++ {
		for i := range summands {
			summands[i].extendTo(above)
		}
		matches, chance := c.matchTail(summands, above)
		if matches != nil && chance <= bestChance {
			best, bestChance = matches, chance
		}
	}
	for _, m := range best {
		if !m.row.warned {
			m.row.warned = true
			c.warn(m.row.line, "this row has the %s of the rows above, but is read as data; "+
				"if it sums them up, put # before it", m.name)
		}
	}
	if c.tail.summed == 0 || rows-c.tail.summed > maxSummaryRows {
		return
	}
	for index := c.tail.summed; index < rows; index++ {
		if row := c.tail.row(index); !row.warned {
			c.warn(row.line, "this row stands below a summary, but is read as data; if it is part of that, put # before it")
		}
	}
}

// extendTo takes in the column's next values, which lie beyond the end of the slice.
func (s *summand) extendTo(length int) {
	for _, x := range s.values[len(s.values):length] {
		s.add(x)
	}
	s.values = s.values[:length]
}

// matchTail returns the matches among the rows from an index on, and the chance of all of them.
func (c *columnReader) matchTail(summands []summand, first int) (matches []match, chance float64) {
	chance = c.tail.row(first).labelChance()
	hasOddLabel := chance < 1
	for index := first; index < c.rowsSinceHeader; index++ {
		m := matchRow(c.tail.row(index), summands, hasOddLabel)
		if index > first {
			chance *= choicePenalty
		}
		switch {
		case m.name != "":
			matches = append(matches, m)
			chance *= m.chance
		case index == first && !hasOddLabel && !c.tail.row(index).isTally(summands):
			return nil, 1
		}
	}
	return matches, chance
}

// isTally reports whether a row has the counts, the minima or the maxima of the columns. That is no sign of a summary,
// but one may start so.
func (r *tailRow) isTally(summands []summand) bool {
	isCount, isMin, isMax := true, true, true
	for at, column := range summands {
		value, _ := Number(r.cells[at])
		isCount = isCount && value == column.count
		isMin = isMin && value == slices.Min(column.values)
		isMax = isMax && value == slices.Max(column.values)
	}
	return isCount || isMin || isMax
}

// matchRow returns the match of a row that is least likely to be an accident. It has no name if there is none.
func matchRow(row *tailRow, summands []summand, hasOddLabel bool) match {
	chances := slices.Repeat([]rowChance{certainRow}, len(statistics))
	mixed := certainRow
	for at, column := range summands {
		next := printedAs(row.cells[at])
		isMatch := func(s statistic) bool { return s.matches(next, column.moments) }
		if !slices.ContainsFunc(statistics, isMatch) {
			return match{}
		}
		p := profileOf(column.values, next.value)
		if p.continued && !hasOddLabel {
			return match{}
		}
		leaps := p.leapTo(next) > 1
		pivot := math.Inf(1)
		for i, s := range statistics {
			chance := math.Inf(1)
			if isMatch(s) {
				chance = p.chance(next, s.of(column.moments), column.moments)
			}
			chances[i].add(chance, leaps)
			if s.pivots {
				pivot = min(pivot, chance)
			}
		}
		mixed.add(pivot, leaps)
	}
	best := match{chance: math.Inf(1)}
	for i, s := range statistics {
		if chance := chances[i].total(); chance < best.chance {
			best = match{row, s.name, chance}
		}
	}
	if chance := choicePenalty * mixed.total(); chance < best.chance {
		best = match{row, "sums or means", chance}
	}
	return best
}

// warnOfMargins warns if the last row and column of a square array with labels are the sums of the others, as in
// a cross table. Its shape does not give those away.
func (a *arrayScan) warnOfMargins(array *Array) {
	n := array.Rows
	if array.Labels == nil || array.Columns != n || n <= leastSummed || isSummary(array.Labels[n-1]) {
		return
	}
	endsWithSum := func(first, stride int) bool {
		sum := 0.0
		for i := range n - 1 {
			sum += array.Values[first+i*stride]
		}
		return math.Abs(array.Values[first+(n-1)*stride]-sum) <= labelledTolerance*math.Abs(sum)
	}
	for i := range n {
		if !endsWithSum(i, n) || !endsWithSum(i*n, 1) {
			return
		}
	}
	a.warn(a.lastLine, "the last row and column have the sums of the others, but are read as data; "+
		"if they are totals, take them out")
}
