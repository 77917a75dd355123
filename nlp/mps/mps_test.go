package mps_test

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lsqp/lsqp"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/mps"
)

func sample(tb testing.TB, name string) string {
	tb.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func parse(t *testing.T, text string) *mps.Model {
	t.Helper()
	m, err := mps.Parse([]byte(text), mps.ReadOptions{RelaxIntegrality: true})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// describe prints a problem's limits, and its functions at x = (1, 2, 3, …).
func describe(p *nlp.Problem) string {
	e := p.Program.NewEvaluator(nil)
	x, gradient, rows := make([]float64, p.NumVariables), make([]float64, p.NumVariables), make([]float64, p.NumRows)
	for j := range x {
		x[j] = float64(j + 1)
	}
	pattern, _ := e.HessianPattern(math.MaxInt)
	jacobian, hessian := make([]float64, p.Program.JacobianPattern().Nonzeros()), make([]float64, pattern.Nonzeros())
	objective, _ := e.Values(rows, x)
	_, _ = e.Derivatives(gradient, jacobian, x), e.Hessian(hessian, x, 2, rows)
	return fmt.Sprint(p.Maximize, p.Lower, p.Upper, p.RowLower, p.RowUpper, objective, rows, gradient, jacobian, hessian)
}

const blend = "false [0 -Inf 0] [+Inf +Inf 1.5] [6 4 4] [6 9 +Inf] 33 [6 7 7] [6 6 4] [1 1 1 1 3 1 2] [4 2 4]"

func TestEverySpellingGivesOneProblem(t *testing.T) {
	fixed, free := sample(t, "fixed.qps"), sample(t, "free.qps")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(fixed)
	latin1, _ := charmap.ISO8859_1.NewEncoder().String(fixed)
	var cards strings.Builder
	for k, line := range strings.Split(fixed, "\n") {
		if strings.HasPrefix(line, " ") {
			line = fmt.Sprintf("%-72s%08d", line, k)
		}
		cards.WriteString(line + "\n")
	}
	spaced := map[string]string{
		"fixed": fixed, "CRLF": strings.ReplaceAll(fixed, "\n", "\r\n"), "CR": strings.ReplaceAll(fixed, "\n", "\r"),
		"BOM": "\ufeff" + fixed, "UTF-16": utf16, "Latin-1": latin1, "cards": cards.String(),
		"no final newline": strings.TrimSpace(fixed), "blank lines": strings.ReplaceAll(fixed, "\n", " \n\n") + "\x1a",
		"tabs": regexp.MustCompile(`(?m)^ +|  +`).ReplaceAllString(strings.NewReplacer("UP ", "UP  ", "MI ", "MI  ").Replace(fixed), "\t"),
	}
	for name, text := range spaced {
		t.Run(name, func(t *testing.T) {
			m := parse(t, text)
			names := fmt.Sprintf("%q %q %q", m.Name, m.Problem.VariableNames, m.Problem.RowNames)
			if got := describe(m.Problem); got != blend || names != `"BLEND 1" ["oat meal" "maïs" "soy"] ["total" "fat max" "protéine"]` {
				t.Errorf("got %s\n%s", got, names)
			}
		})
	}
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(free) }
	for name, text := range map[string]string{
		"free": free, "free tabs": edit(" ", "\t"), "unindented": edit("\n ", "\n"), "indented": edit("\n", "\n  "), "lower case": strings.ToLower(free),
		"no sets": edit(" rhs ", " ", " range ", " ", " bound ", " "), "Fortran": edit("1.5", "0.15D+01"),
		"set named RHS": edit(" rhs ", "RHS "), "column named NAME": edit("\n soy", "\nNAME", "soy", "NAME"),
		"comment": edit("fat_max 3", "fat_max 3 $ per kg"), "name with $": edit("total", "$total"),
		"QSECTION":       edit("QMATRIX", "QSECTION cost", " oat_meal maize 1\n", ""),
		"full QUADOBJ":   edit("QMATRIX", "QUADOBJ"),
		"blank name":     strings.Replace(fixed, "soy       protéine", "          protéine", 1),
		"second part":    edit("QMATRIX", "ENDATA\nNAME blend\nQMATRIX"),
		"OBJNAME":        edit("ROWS", "OBJNAME cost\nROWS\n N other", "fat_max 3", "fat_max 3 other 5"),
		"column resumes": edit(" maize fat_max 3\n", "", "soy protein 2", "soy protein 2\n maize fat_max 3"),
		"second set":     edit("RANGES", " other total 1\nRANGES", "QMATRIX", " FX other soy 0\nQMATRIX"),
		"byte columns":   strings.NewReplacer("maïs  ", "maïs ", "protéine  ", "protéine ").Replace(fixed),
	} {
		t.Run(name, func(t *testing.T) {
			if got := describe(parse(t, text).Problem); got != blend {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestBounds(t *testing.T) {
	for lines, want := range map[string]string{
		"": "[0] [+Inf]", "LO b x -2": "[-2] [+Inf]", "UP b x 3": "[0] [3]", "UP b x -3": "[-Inf] [-3]", "UP b x 0": "[0] [0]",
		"UP b x -3\nLO b x -5": "[-5] [-3]", "FX b x 2": "[2] [2]", "FR b x": "[-Inf] [+Inf]", "FR x": "[-Inf] [+Inf]",
		"FR x 0": "[-Inf] [+Inf]", "FR b x 0": "[-Inf] [+Inf]", "UP b x 2\nMI b x": "[-Inf] [2]", "UP b x 2\nPL b x": "[0] [+Inf]",
		"LO b x -Inf": "[-Inf] [+Inf]", "BV b x": "[0] [1]", "LI b x 2\nUI b x 4": "[2] [4]",
	} {
		p := parse(t, "ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n"+lines+"\nENDATA").Problem
		if got := fmt.Sprint(p.Lower, p.Upper); got != want {
			t.Errorf("%q gives %s, want %s", lines, got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	for _, c := range [][3]string{
		{"E", "2", "[5] [7]"}, {"E", "-2", "[3] [5]"}, {"L", "2", "[3] [5]"}, {"L", "-2", "[3] [5]"},
		{"G", "2", "[5] [7]"}, {"G", "-2", "[5] [7]"}, {"G", "0", "[5] [5]"}, {"E", "-Inf", "[-Inf] [5]"},
	} {
		p := parse(t, "ROWS\n "+c[0]+" r\nCOLUMNS\n x r 1\nRANGES\n r "+c[1]+"\nRHS\n r 5\nENDATA").Problem
		if got := fmt.Sprint(p.RowLower, p.RowUpper); got != c[2] {
			t.Errorf("%v gives %s", c, got)
		}
	}
}

func TestRelaxedIntegers(t *testing.T) {
	m := parse(t, "OBJSENSE MAX\nROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1\n y c 1\n m 'MARKER' 'INTEND'\n z c 1\nBOUNDS\n UP b y 7\nENDATA")
	if p := m.Problem; !p.Maximize || !slices.Equal(p.Upper, []float64{1, 7, math.Inf(1)}) || !strings.Contains(m.Notes[0], "(2)") {
		t.Errorf("maximize %v, upper bounds %v, notes %q", p.Maximize, p.Upper, m.Notes)
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	free := sample(t, "free.qps")
	for _, c := range [][3]string{
		{free, "", "the file is empty"},
		{"NAME blend", "hello there", `line 2: want a section such as ROWS, not "hello there"`},
		{" MIN", " UP", `line 4: OBJSENSE is "UP"`},
		{" E total", " X total", `line 7: row "total" has type "X"`},
		{" G protein", " G total", `line 9: row "total" is declared twice`},
		{"ROWS", "OBJNAME total\nROWS", `line 11: ROWS has no N row "total"`},
		{"COLUMNS", "RHS", "line 10: RHS must come after COLUMNS"},
		{"fat_max 3", "fat 3", `line 14: row "fat" is not declared`},
		{"fat_max 3", "fat_max 3,5", `line 14: "3,5" is not a number`},
		{"fat_max 3", "fat_max NaN", `line 14: "NaN" is not a number`},
		{"fat_max 3", "fat_max 1e999", "line 14: the coefficient"},
		{"fat_max 3", "fat_max", "line 14: a line of COLUMNS needs"},
		{"fat_max 3", "total 3", `line 14: column "maize" has a second value in row "total"`},
		{" soy cost", " m 'MARKER' 'INTORG'\n soy cost", `line 16: integer variables are not supported, and the model has 1, such as "soy"`},
		{"total 6", "total 1e30", `line 18: the E row "total" cannot have`},
		{"protein 4", "total 4", `line 19: row "total" has a second right-hand side`},
		{"range fat_max", "range cost", "line 21: the N row"},
		{"RANGES", "RHS", "line 20: a second RHS section"},
		{"RANGES", "RAGNES", `line 20: the section "RAGNES" is not known`},
		{"UP bound", "UI bound", "line 23: integer variables"},
		{"UP bound", "SC bound", "line 23: semi-continuous"},
		{"UP bound soy 1.5", "LO bound soy 1e30", `line 23: column "soy" cannot have the LO bound`},
		{"bound maize", "bound rye", `line 24: column "rye" is not declared`},
		{"QMATRIX", "SOS", "line 25: SOS constraints are not supported"},
		{"QMATRIX", "QCMATRIX total", "line 25: quadratic rows"},
		{"QMATRIX", "QSECTION total", "line 25: quadratic rows"},
		{"QMATRIX\n oat_meal oat_meal 2\n oat_meal maize 1", "QUADOBJ\n oat_meal maize 2", `line 27: the quadratic entry for "maize" and "oat_meal" differs`},
		{" maize oat_meal 1\n", "", `line 27: the quadratic entry for "oat_meal" and "maize" is in one triangle only`},
		{" maize oat_meal", " oat_meal maize", "line 28: the quadratic entry for \"oat_meal\" and \"maize\" is given twice"},
		{"ENDATA", "ENDATA\n soy soy 1", `line 31: " soy soy 1" follows ENDATA`},
	} {
		_, err := mps.Parse([]byte(strings.Replace(free, c[0], c[1], 1)), mps.ReadOptions{Name: "a.qps"})
		if err == nil || !strings.HasPrefix(err.Error(), "a.qps: "+c[2]) {
			t.Errorf("%q for %q: got %v, want %s", c[1], c[0], err, c[2])
		}
	}
	// The error is that of the layout which the file has.
	_, err := mps.Parse([]byte(strings.Replace(sample(t, "fixed.qps"), "1.5", "1.x", 1)), mps.ReadOptions{})
	if err == nil || err.Error() != `line 21: "1.x" is not a number` {
		t.Errorf("got %v", err)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	text := strings.TrimSpace(sample(t, "fixed.qps"))
	for length := range len(text) {
		if _, err := mps.Parse([]byte(text[:length]), mps.ReadOptions{}); err == nil {
			t.Errorf("the first %d bytes were accepted", length)
		}
	}
}

func TestSolve(t *testing.T) {
	m, err := mps.ReadFile("testdata/fixed.qps", mps.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	// Soy is at its bound and fat at its limit, which leaves x = (2.25, 2.25, 1.5).
	result, err := lsqp.Solve(t.Context(), m.Problem, nil, nil)
	if err != nil || result.Status != nlp.Optimal || math.Abs(result.Objective-37.9375) > 1e-5 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample(f, "fixed.qps")))
	f.Add([]byte(sample(f, "free.qps")))
	f.Add([]byte("OBJNAME\n c\nROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x\tc\t1D0 $\nBOUNDS\n BV x\nQSECTION c\n x x 1\nENDATA"))
	f.Add([]byte("\xff\xfeR\x00O\x00W\x00S\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := mps.Parse(data, mps.ReadOptions{RelaxIntegrality: true})
		if err != nil {
			return
		}
		if err := m.Problem.Program.JacobianPattern().Validate(); err != nil {
			t.Fatal(err)
		}
		describe(m.Problem)
		// Only bounds that cross may keep a model that was read from being solved.
		if _, err := lsqp.NewSolver(m.Problem, nil); err != nil && !strings.Contains(err.Error(), "above its upper limit") {
			t.Fatal(err)
		}
	})
}
