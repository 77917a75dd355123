package app_test

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestAnUnwritableOutputIsReportedBeforeTheSolve(t *testing.T) {
	s := newShell(t)
	s.write("old.csv", "precious")
	s.must(os.Mkdir(s.path("floor.sol"), 0o777))
	before := s.files()
	for _, option := range []string{"out=absent/x.csv", "plot=absent/x.png", "output_file=absent/x", "cpuprofile=absent/x"} {
		s.refuses("floor.nl out=old.csv "+option, "cannot write absent/x")
	}
	s.refuses("floor -AMPL", "floor.sol", "directory")
	s.refuses("floor.nl --out x.xlsx", ".sol, .json or .csv")
	s.refuses("floor.nl --plot x.bmp", ".png or .svg")
	s.refuses("floor.nl output_file=./floor.nl", "it is the model")
	s.refuses("floor.nl out=old.csv output_file=old.csv", "two outputs")
	s.refuses("- -s", "--out")
	s.refuses("absent.nl out=old.csv output_file=log.txt", "absent.nl")
	if after := s.files(); !slices.Equal(after, before) || s.read("old.csv") != "precious" {
		t.Errorf("files were %v, and are %v", before, after)
	}
}

func TestNamesStayText(t *testing.T) {
	s := newShell(t)
	s.write("a&b.nl", s.read("clash.nl"))
	s.write("a&b.col", "=1+1\n@SUM(A1),\"x\"\n")
	s.write("a&b.row", "Options\n\x1b[2Jobjno 0 0\v\u2028Options\n-2\ncost\n")
	out := s.prints(0, "a&b -AMPL out=x.csv plot=x.svg")
	s.lacks(out, "\x1b", "\v", "\u2028")
	s.contains(s.read("x.csv"), ",'=1+1,", `,"'@SUM(A1),""x""",`, ",'-2,")
	s.contains(s.read("x.svg"), "a&amp;b.nl")
	if sol := s.read("a&b.sol"); strings.Count(sol, "\nOptions") != 1 || strings.Count(sol, "\nobjno") != 1 {
		t.Errorf("a name made a line of its own in:\n%s", sol)
	}
	s.prints(3, "a&b --start x.csv")
}

func TestJSONSurvivesNaN(t *testing.T) {
	s := newShell(t)
	s.edit("domain.nl", "O0 0\nn0\n", "O0 0\no39\nv0\n")
	if r := s.json(6, "domain.nl"); r.Status != "undefined" || r.Objective != "NaN" {
		t.Errorf("status %q, objective %v", r.Status, r.Objective)
	}
}
