package jobs

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/jobs/internal/store"
	"github.com/pincer/pincer/test/oracle"
)

const (
	slab      = "grid.points=[19]; boundary.xmax=1; boundary.xmin={flux=0}; "
	relaxedBy = byDefault + "; solver.max_iterations=3000; solver.method="
)

// confirms runs a job and checks its result, if that claims a solution.
func (c trial) confirms(t *testing.T) (claimed bool) {
	t.Helper()
	dir := c.save(t)
	if !load(t, dir).Exists {
		return false
	}
	if v := check(t, dir); !v.Proved {
		t.Errorf("%s\n%s", c.set, v.Message)
	}
	return true
}

// confirmsAll does so for multigrid, which must prove the problem, and for relaxation.
func confirmsAll(t *testing.T, problem string) {
	t.Helper()
	for _, tolerance := range []string{"", "1e-3"} {
		if !(trial{set: problem + byDefault + "; solver.tolerance=" + tolerance}).confirms(t) {
			t.Errorf("multigrid does not prove %s", problem)
		}
	}
	relaxed := false
	for _, method := range []string{"red-black", "jacobi; solver.start=multigrid"} {
		relaxed = trial{set: problem + relaxedBy + method}.confirms(t) || relaxed
	}
	if !relaxed {
		t.Errorf("relaxation does not prove %s", problem)
	}
}

func TestCheckConfirmsWideEquations(t *testing.T) {
	problems := []string{
		reactor, recirculating, risingK, allAtOnce + "; grid.points=[8,8]; output.probes=", radiating, sphere, cylinder,
		"grid.points=[10]; equation.f=if(u < 0.1, u, 2*u - 0.1) - a; boundary.all=0; parameters.a=[1,2]",
		"grid.points=[10]; equation.f=u^if(x < 0.5, 3, 1); boundary.all=-1",
		"grid.points=[30]; equation.f=u^3 - 3*u^2 + 3*u; boundary.all=a; parameters.a=[0,3]",
		"grid.points=[3,3]; equation.f=1e-10*u - 1; boundary.all={flux=0}",
		"grid.points=[199]; equation.f=exp(-50*x)*50*u; equation.k=exp(-50*x); " +
			"boundary.xmin={transfer=50, ambient=1}; boundary.xmax={flux=0}",
		"grid.points=[12]; equation.f=0; equation.k=exp(u); boundary.xmin=0; boundary.xmax=a; parameters.a=[0.5,1]",
		"grid.points=[12]; equation.f=-1; equation.k=if(u < 0.5, 1, 0.5 + u); boundary.xmin=0",
		"grid.points=[12]; equation.f=u; equation.velocity=1e9*(x - 0.4)",
		slab + "equation.f=25*sqrt(abs(u))", slab + "equation.f=-25*sqrt(1 - u); boundary.xmax=0",
		"grid.points=[9,9]; equation.f=400*u^0.3; grid.geometry=cylindrical; equation.velocity=[0,5]",
		slab + "equation.f=c*sqrt(u); parameters.c=[20,40]",
	}
	for i, problem := range problems {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			confirmsAll(t, problem)
		})
	}
}

func TestCheckConfirmsDeadCores(t *testing.T) {
	for _, power := range []string{"0.2", "0.3", "0.5", "0.9"} {
		t.Run(power, func(t *testing.T) {
			t.Parallel()
			for _, c := range [][2]string{{"1e-3", "1"}, {"30", "1"}, {"1e4", "1"}, {"1e12", "1e6"}, {"1", "1e-30"}} {
				confirmsAll(t, fmt.Sprintf("%sequation.f=%s*u^%s; boundary.xmax=%s", slab, c[0], power, c[1]))
			}
		})
	}
}

func TestCheckSearchesOnlyWhereFIsDefined(t *testing.T) {
	for f, moved := range map[string]float64{"25*u^0.2": -3, "25*sqrt(u - 0.25)": -1} {
		dir := trial{set: slab + "equation.f=" + f + byDefault}.save(t)
		moveBound(t, filepath.Join(dir, store.LowerFile), 2, moved)
		// The arrays are true and pass, but the summary no longer follows from them.
		if v := check(t, dir); !strings.Contains(v.Message, "max_width") {
			t.Errorf("%s: %s", f, v.Message)
		}
	}
}

func TestCheckRejectsABoundPastTheSolutionOfAWideEquation(t *testing.T) {
	for problem, value := range wideValues {
		if testing.Short() && problem == allAtOnce {
			continue
		}
		dir := trial{set: problem + byDefault}.save(t)
		s, exact := load(t, dir), oracle.Decimal(value)
		index := s.Probes[0].Index
		at := index[0]
		if len(index) > 1 {
			at += index[1] * (s.Points[0] + 2)
		}
		below := oracle.Float(exact)
		if !oracle.Between(below, exact, math.Inf(1)) {
			below = math.Nextafter(below, math.Inf(-1))
		}
		above := math.Nextafter(below, math.Inf(1))
		for file, wrong := range map[string]float64{store.LowerFile: above, store.UpperFile: below} {
			restore := moveBound(t, filepath.Join(dir, file), at, wrong)
			if v := check(t, dir); !strings.Contains(v.Message, "the solution is in") || !slices.Equal(v.Index, index) {
				t.Errorf("%s\n%s: %s", problem, file, v.Message)
			}
			restore()
		}
	}
}

func TestCheckRejectsABoundPastTheSolutionInADeadCore(t *testing.T) {
	dir := trial{set: slab + "equation.f=25*sqrt(u)" + relaxedBy + "red-black"}.save(t)
	for at, lower := range load(t, dir).lower[:19] {
		// The discrete solution is positive everywhere, if only below the doubles.
		restoreLower := moveBound(t, filepath.Join(dir, store.LowerFile), at, 0)
		restoreUpper := moveBound(t, filepath.Join(dir, store.UpperFile), at, lower)
		if v := check(t, dir); v.Index == nil || strings.Contains(v.Message, "probe") {
			t.Errorf("at %d: %s", at, v.Message)
		}
		restoreLower()
		restoreUpper()
	}
}

func TestCheckRejectsAChangedEquation(t *testing.T) {
	const job = `kind = "enclose"
grid = { points = [6, 5], domain = [[0.5, 1], [0, 1]], geometry = "cylindrical" }
equation = { f = "if(u < 0.5, u, 2*u - 0.5) - 9", k = "2 + u", velocity = [3, "x"] }
boundary = { all = 0, ymax = { flux = "1 - u^4" } }
`
	dir := trial{text: job}.save(t)
	if v := check(t, dir); !v.Proved {
		t.Fatal(v.Message)
	}
	original := readFile(t, dir, store.JobFile)
	for old, edited := range map[string]string{
		"[3,": "[3.000000000001,", `"x"]`: `"-x"]`, "2 + u": "2 + 1.000000000001*u",
		"cylindrical": "cartesian", "u^4": "u^4.000000001",
	} {
		write(t, dir, store.JobFile, strings.Replace(original, old, edited, 1))
		if v := check(t, dir); !strings.Contains(v.Message, "the solution is in") {
			t.Errorf("%s: %s", edited, v.Message)
		}
	}
}
