package report

import (
	"regexp"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lsqp/lsqp/cmd/lsqp/internal/model"
	"github.com/lsqp/lsqp/nlp"
	"github.com/lsqp/lsqp/nlp/ampl"
)

func TestOnlyTheStatusDecidesSuccessAndInfeasibility(t *testing.T) {
	for status := range nlp.FritzJohn + 1 {
		for stop := range nlp.SubproblemFailed + 1 {
			code, words := Outcome(&nlp.Result{Status: status, Stop: stop})
			saysInfeasible := code/100 == 2 || strings.Contains(words, "infeasible")
			if code < 200 != (status == nlp.Optimal) || saysInfeasible != (status == nlp.Infeasible) {
				t.Errorf("%v, %v: %d, %s", status, stop, code, words)
			}
		}
	}
}

func TestALongLogThinsOutAndEndsWithTheLastIteration(t *testing.T) {
	var out strings.Builder
	log := Log{Out: &out, Level: levelIterations}
	for number := range 778 {
		log.Iteration(nlp.Iteration{Number: number})
	}
	log.flush()
	rows := regexp.MustCompile(`#\d+`).FindAllString(out.String(), -1)
	if got := strings.Join(rows[49:53], "") + strings.Join(rows[len(rows)-5:], ""); got != "#49#50#60#70#490#500#600#700#777" {
		t.Errorf("rows %v", rows)
	}
}

func TestConflictsComeByViolationThenMultiplier(t *testing.T) {
	run := Run{
		Model: &model.Model{Model: &ampl.Model{Problem: &nlp.Problem{
			NumRows: 5, RowUpper: make([]float64, 5), RowNames: []string{"idle", "light", "heavy", "slight", "gross"},
		}}},
		Result: &nlp.Result{
			Status: nlp.Infeasible, Detail: "two\nlines",
			Rows: []float64{-1, 1e-12, 0, 0.1, 5}, RowMultipliers: []float64{1e-12, -0.2, -0.7, -1, -1},
		},
	}
	message := run.Message()
	if !regexp.MustCompile(`two lines\n.*gross.*\n.*slight.*\n.*heavy.*\n.*light.*$`).MatchString(message) {
		t.Errorf("message:\n%s", message)
	}
}

func TestProgressShowsLateAndLeavesNoTrace(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		p := startProgress(&screen, func() int { return 30 })
		want := func(after time.Duration, text string) {
			t.Helper()
			time.Sleep(after)
			synctest.Wait()
			p.locked(func() {
				if screen.String() != text {
					t.Errorf("screen got %q, want %q", screen.String(), text)
				}
				screen.Reset()
			})
		}
		p.Doing("reading")
		want(progressDelay/2, "")
		want(progressDelay/2, "\r[0.3s] reading")
		if _, err := p.Above(&screen).Write([]byte("row\n")); err != nil {
			t.Fatal(err)
		}
		want(0, "\r              \rrow\n")
		p.Iteration(nlp.Iteration{Number: 3})
		want(progressPeriod, "\r[0.4s] iteration 3: objective")
		p.Stop()
		want(time.Second, "\r"+strings.Repeat(" ", 29)+"\r")
	})
}
