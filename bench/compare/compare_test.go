package main

import (
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// corner is min x² + y² with x + y ≥ 3 and x ≤ 1. At (1, 2) the row's multiplier is 4.
const corner = `g3 1 1 0| 2 1 1 0 0| 0 1| 0 0| 0 2 0| 0 0 0 1| 0 0 0 0 0| 2 2| 0 0| 0 0 0 0 0|` +
	`C0|n0|O0 0|o0|o5|v0|n2|o5|v1|n2|r|2 3|b|1 1|3|k1|1|J0 2|0 1|1 1|G0 2|0 0|1 0|`

// Called with -AMPL, the test binary is a solver that does as its options say.
func TestMain(m *testing.M) {
	if len(os.Args) < 4 || os.Args[2] != "-AMPL" {
		os.Exit(m.Run())
	}
	switch words := os.Args[3:]; words[0] {
	case "crash":
		os.Exit(3)
	case "hang":
		time.Sleep(time.Hour)
	case "silent":
	default: // the multiplier, x, y and the code
		sol := fmt.Sprintf("done\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n%s\nobjno 0 %s\n", strings.Join(words[:3], "\n"), words[3])
		if os.WriteFile(os.Args[1]+".sol", []byte(sol), 0o666) != nil {
			os.Exit(1)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// verdicts compares solvers with the given behaviours, and returns the verdicts
// in results.csv and the folder that it is in.
func verdicts(t *testing.T, limit string, behaviours ...string) (verdicts []string, folder string) {
	t.Helper()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	folder = t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "corner.nl"), []byte(strings.ReplaceAll(corner, "|", "\n")), 0o666))
	c, err := parseFlags([]string{"--lsqp", "go", "--models", folder, "--out", folder, "--scaling=", "--repeats", "2", "--limit", limit})
	must(t, err)
	self, err := os.Executable()
	must(t, err)
	c.solvers = nil
	for i, behaviour := range behaviours {
		c.solvers = append(c.solvers, solver{fmt.Sprint("solver", i), self, strings.Fields(behaviour)})
	}
	must(t, c.compare(io.Discard, io.Discard))
	table, err := os.ReadFile(filepath.Join(folder, "results.csv"))
	must(t, err)
	for _, line := range strings.Fields(string(table))[1:] {
		verdicts = append(verdicts, strings.Split(line, ",")[4])
	}
	return verdicts, folder
}

func TestNoSolversWordIsTaken(t *testing.T) {
	cases := [][2]string{
		{"4 1 2 0", "solved"},
		{"silent", "no-point"},
		{"4 1 2 100", "solved"},
		{"-4 1 2 0", "unconfirmed"},    // the multiplier's sign
		{"3 1.5 1.5 0", "unconfirmed"}, // past the bound
		{"0 0 0 0", "unconfirmed"},     // past the row
		{"6 0 3 0", "unconfirmed"},     // feasible, not optimal
		{"6 1 3 0", "unconfirmed"},     // a multiplier on a slack row
		{"4 1 nan 0", "unconfirmed"},
		{"4 1 2 400", "limit"},
		{"crash", "crash"},
	}
	var behaviours []string
	for _, c := range cases {
		behaviours = append(behaviours, c[0])
	}
	got, folder := verdicts(t, "1m", behaviours...)
	for i, c := range cases {
		if got[i] != c[1] {
			t.Errorf("%q is judged %s, want %s", c[0], got[i], c[1])
		}
	}
	picture, err := os.Open(filepath.Join(folder, "profile.png"))
	must(t, err)
	defer picture.Close()
	_, err = png.Decode(picture)
	must(t, err)
}

func TestAHungSolverIsStopped(t *testing.T) {
	if got, _ := verdicts(t, "50ms", "hang"); got[0] != "timeout" {
		t.Errorf("verdict %s", got[0])
	}
}

func TestSummaryCountsOnlyWhatBothSolved(t *testing.T) {
	pair := func(name string, own verdict, ownSeconds, peerSeconds int) *model {
		return &model{name: name, runs: []*run{
			{times: []time.Duration{time.Hour, time.Duration(ownSeconds) * time.Second, 0}, megabytes: 10, answer: answer{verdict: own}},
			{times: []time.Duration{time.Duration(peerSeconds) * time.Second}, megabytes: 40, answer: answer{verdict: solved}},
		}}
	}
	var out strings.Builder
	c := config{solvers: []solver{{name: "own"}, {name: "peer"}}}
	c.writeSummary(&out, []*model{pair("won", solved, 1, 18), pair("slow", solved, 2, 1), pair("a|b", failed, 1, 100)}, 1)
	for _, want := range []string{"own solved 2 and peer 3", "speed-up is 3.0 (least 0.5)", "memory ratio 0.25", `solving: slow, a\|b.`} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
}
