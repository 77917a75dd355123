package sqp

import (
	"fmt"
	"testing"

	"github.com/lsqp/lsqp/internal/sqp/algorithm"
	"github.com/lsqp/lsqp/internal/sqp/barrier"
	"github.com/lsqp/lsqp/internal/sqp/progress"
	"github.com/lsqp/lsqp/internal/sqp/scaled"
	"github.com/lsqp/lsqp/internal/sqp/termination"
	"github.com/lsqp/lsqp/nlp"
)

// describe gives a phase's name without its reason, and what else sets it apart.
func describe(p Phase, more bool) string {
	if !more {
		return "end"
	}
	p.Why = ""
	text := p.String()
	if p.Algorithm <= Barrier {
		text += fmt.Sprintf(" at %g", p.Penalty)
	}
	if p.HandsOver && p.Algorithm == SQP {
		text += ", handing over"
	}
	if p.HandsOver && p.Algorithm == SQP && p.InteriorSolves > 0 {
		text += fmt.Sprintf(" after %d QPs", p.InteriorSolves)
	}
	if p.Paced {
		text += ", paced"
	}
	if p.Continue {
		text += ", continuing"
	}
	return text
}

func recorded(status nlp.Status) Summary {
	return Summary{Verdict: termination.Verdict{Status: status, GradientNorm: 1}, Inequalities: true, MayBeSaddle: true}
}

func with[T any](value T, change func(*T)) T {
	change(&value)
	return value
}

// proved makes a summary that of a problem of this class, with a factor.
func proved(class scaled.Class, s Summary) Summary {
	s.Class, s.Direct = class, true
	return s
}

func TestTheFirstPhase(t *testing.T) {
	for _, c := range []struct {
		policy Policy
		best   Summary
		want   string
	}{
		{Policy{}, Summary{Inequalities: true}, "SQP steps at 0, handing over"},
		{Policy{}, Summary{NoObjective: true}, "SQP steps at 0, handing over"},
		{Policy{}, Summary{}, "SQP steps at 0, handing over after 2 QPs"},
		{Policy{Warm: true}, Summary{Inequalities: true}, "SQP steps at 0"},
		{Policy{Steps: nlp.StepsSQP}, Summary{Inequalities: true}, "SQP steps at 0"},
		{Policy{RealTime: true}, Summary{Inequalities: true}, "SQP steps at 0, paced"},
		{Policy{RealTime: true, Warm: true}, Summary{}, "SQP steps at 0, paced"},
		{Policy{RealTime: true, Repeated: true}, Summary{}, "SQP steps at 0, paced"},
		{Policy{RealTime: true, Warm: true, Repeated: true}, Summary{}, "SQP steps at 0, paced, continuing"},
		{Policy{Warm: true, Repeated: true}, Summary{}, "SQP steps at 0"},
		{Policy{}, proved(scaled.LP, Summary{Inequalities: true}), "barrier steps (predictor-corrector) at 1e+12"},
		{Policy{}, proved(scaled.LP, Summary{Inequalities: true, NoObjective: true}), "barrier steps (predictor-corrector) at 1"},
		{Policy{}, proved(scaled.LP, Summary{}), "SQP steps at 0, handing over after 2 QPs"},
		{Policy{}, Summary{Class: scaled.LP, Inequalities: true}, "SQP steps at 0, handing over"},
		{Policy{}, proved(scaled.ConvexQP, Summary{Inequalities: true}), "SQP steps at 0, handing over"},
		{Policy{Warm: true}, proved(scaled.LP, Summary{Inequalities: true}), "SQP steps at 0"},
		{Policy{Steps: nlp.StepsSQP}, proved(scaled.LP, Summary{Inequalities: true}), "SQP steps at 0"},
		{Policy{Steps: nlp.StepsBarrier}, proved(scaled.ConvexQP, Summary{}), "barrier steps (predictor-corrector) at 1e+12"},
		{Policy{Steps: nlp.StepsBarrier}, Summary{}, "barrier steps at 10000"},
		{Policy{Steps: nlp.StepsBarrier}, Summary{NoObjective: true}, "barrier steps at 1e+08"},
	} {
		if got := describe(c.policy.First(c.best), true); got != c.want {
			t.Errorf("%+v: %s, want %s", c.policy, got, c.want)
		}
	}
}

func TestTheNextPhase(t *testing.T) {
	var (
		auto       = Policy{Rows: true}
		roots      = Policy{Rows: true, Roots: true}
		violated   = recorded(nlp.Violated)
		feasible   = recorded(nlp.Feasible)
		optimal    = recorded(nlp.Optimal)
		infeasible = recorded(nlp.Infeasible)
		huge       = with(optimal, func(s *Summary) { s.MultiplierNorm = 1e7 })

		handOver = func(last Phase) Phase {
			next, _ := auto.Next(last, End{Reason: algorithm.ActiveSetUnsettled, Status: nlp.Violated}, violated)
			return next
		}
		steps     = auto.First(violated)
		interior  = handOver(steps)
		newton    = auto.barrier(steps, false, Summary{NoObjective: true})
		restoring = Phase{Goal: Restore}
		improving = Phase{Goal: Improve, Incumbent: 1, Budget: progress.Budget{Work: 10}}
		qp        = func(s Summary) Summary { return proved(scaled.ConvexQP, s) }
		mehrotra  = auto.mehrotra(steps, qp(violated))
		conflict  = with(infeasible, func(s *Summary) { s.ConvexConflict = true })
		converged = End{Reason: Converged, Status: nlp.Optimal, Steps: 5}
	)
	ended := func(reason algorithm.Outcome, status nlp.Status) End { return End{Reason: reason, Status: status} }
	for name, c := range map[string]struct {
		policy Policy
		last   Phase
		end    End
		best   Summary
		want   string
	}{
		"unbounded":                {auto, steps, ended(Concluded, nlp.Unbounded), recorded(nlp.Unbounded), "end"},
		"unsettled":                {auto, steps, ended(algorithm.ActiveSetUnsettled, nlp.Violated), violated, "barrier steps at 10000"},
		"new scales":               {auto, interior, ended(Changed, nlp.Violated), violated, "SQP steps at 0, handing over"},
		"new scales, barrier only": {Policy{Steps: nlp.StepsBarrier}, interior, ended(Changed, nlp.Violated), violated, "barrier steps at 10000"},

		"barrier converged":     {auto, interior, converged, optimal, "crossover"},
		"SQP converged":         {auto, steps, converged, optimal, "second-order test"},
		"convex":                {auto, steps, converged, with(optimal, func(s *Summary) { s.MayBeSaddle = false }), "end"},
		"warm":                  {auto, Phase{Warm: true}, converged, optimal, "end"},
		"another method":        {Policy{Method: nlp.Sampling, Steps: nlp.StepsSQP}, steps, converged, optimal, "end"},
		"a saddle":              {auto, Phase{Algorithm: Saddle}, End{Reason: algorithm.NoStep, Status: nlp.Feasible, Steps: 1}, optimal, "SQP steps at 0"},
		"no saddle":             {auto, Phase{Algorithm: Saddle}, ended(algorithm.NoStep, nlp.Optimal), optimal, "end"},
		"too many saddles":      {auto, Phase{Saddles: maxSaddles}, converged, optimal, "end"},
		"huge multipliers":      {auto, Phase{Algorithm: Saddle}, ended(algorithm.NoStep, nlp.Optimal), huge, "SQP steps to improve the solution from the best point at 1, handing over"},
		"huge, on linear rows":  {Policy{Rows: true, LinearRows: true}, Phase{Algorithm: Saddle}, ended(algorithm.NoStep, nlp.Optimal), huge, "end"},
		"improved":              {auto, improving, ended(Concluded, nlp.Optimal), huge, "SQP steps to improve the solution from the best point at 100"},
		"not improved":          {auto, improving, ended(Concluded, nlp.Optimal), with(huge, func(s *Summary) { s.Objective = 1 }), "end"},
		"improving is too dear": {auto, improving, ended(Stalled, nlp.Violated), with(huge, func(s *Summary) { s.Work = 11 }), "end"},

		"convex, converged":          {auto, steps, converged, proved(scaled.Convex, huge), "end"},
		"convex, diverged":           {auto, steps, ended(Diverged, nlp.Violated), proved(scaled.Convex, violated), "SQP steps to restore feasibility from the best point at 100, handing over"},
		"convex, unsettled":          {auto, steps, ended(algorithm.ActiveSetUnsettled, nlp.Violated), proved(scaled.Convex, violated), "barrier steps at 10000"},
		"a rough convex conflict":    {auto, steps, ended(Concluded, nlp.Infeasible), conflict, "barrier steps from the start at 1e+08"},
		"a convex conflict again":    {auto, Phase{Attempt: 1}, ended(Concluded, nlp.Infeasible), conflict, "end"},
		"QP, unsettled":              {auto, steps, ended(algorithm.ActiveSetUnsettled, nlp.Violated), qp(violated), "barrier steps (predictor-corrector) at 1e+12"},
		"QP, unsettled in a restart": {auto, Phase{Attempt: 2}, ended(algorithm.ActiveSetUnsettled, nlp.Violated), qp(violated), "barrier steps at 10000"},
		"QP, converged":              {auto, mehrotra, converged, qp(optimal), "crossover"},
		"QP, new scales":             {auto, mehrotra, ended(Changed, nlp.Violated), qp(violated), "barrier steps (predictor-corrector) at 1e+12"},
		"QP, huge duals":             {auto, mehrotra, ended(algorithm.PenaltyExhausted, nlp.Violated), qp(violated), "barrier steps (predictor-corrector) to restore feasibility from the start at 1"},
		"QP, a conflict on record":   {auto, mehrotra, ended(algorithm.PenaltyExhausted, nlp.Violated), qp(with(infeasible, func(s *Summary) { s.Evidence = termination.Full })), "end"},
		"QP, restored":               {auto, Phase{Algorithm: Verify, Goal: Restore}, ended(Stalled, nlp.Feasible), qp(feasible), "barrier steps (predictor-corrector) at 1e+12"},
		"QP, stalled":                {auto, mehrotra, ended(Stalled, nlp.Feasible), qp(feasible), "barrier steps from the checkpoint at 10000"},
		"QP, restoration stalled":    {auto, auto.mehrotra(restoring, qp(violated)), ended(Stalled, nlp.Violated), qp(violated), "barrier steps to restore feasibility from the checkpoint at 10000"},

		"near the bounds":        {auto, interior, ended(algorithm.NearBounds, nlp.Violated), violated, "barrier steps at 10000"},
		"penalty exhausted":      {auto, interior, ended(algorithm.PenaltyExhausted, nlp.Violated), violated, "SQP steps to restore feasibility at 100, handing over"},
		"exhausted, stationary":  {auto, interior, ended(algorithm.PenaltyExhausted, nlp.Violated), infeasible, "SQP steps from the checkpoint at 0, handing over after 8 QPs"},
		"Newton steps stalled":   {auto, newton, ended(Stalled, nlp.Violated), violated, "barrier steps at 10000"},
		"barrier stalled":        {auto, interior, ended(Stalled, nlp.Violated), violated, "SQP steps from the checkpoint at 0, handing over after 8 QPs"},
		"barrier stalled again":  {auto, handOver(interior), ended(Stalled, nlp.Violated), violated, "SQP steps from the checkpoint at 0, handing over after 32 QPs"},
		"stalled in a restart":   {auto, Phase{Algorithm: Barrier, strategy: strategyOf(1)}, ended(Stalled, nlp.Violated), violated, "SQP steps from the checkpoint at 10000"},
		"no barrier solver":      {auto, interior, ended(algorithm.SubproblemFailed, nlp.Violated), violated, "SQP steps from the checkpoint at 0"},
		"stalled, barrier alone": {Policy{Steps: nlp.StepsBarrier}, interior, ended(Stalled, nlp.Violated), violated, "barrier steps to restore feasibility at 10000"},

		"stalled off the rows":   {auto, steps, ended(Stalled, nlp.Violated), violated, "SQP steps to restore feasibility at 100, handing over"},
		"diverged":               {auto, steps, ended(Diverged, nlp.Violated), violated, "SQP steps to restore feasibility from the start at 100, handing over"},
		"diverged, was feasible": {auto, steps, ended(Diverged, nlp.Violated), feasible, "SQP steps to restore feasibility at 100, handing over"},
		"diverged again":         {auto, Phase{Round: 1}, ended(Diverged, nlp.Violated), feasible, "barrier steps from the start at 1e+08"},
		"restoration over":       {auto, restoring, ended(Concluded, nlp.Feasible), violated, "verification"},
		"restored":               {auto, Phase{Algorithm: Verify, Goal: Restore}, ended(Stalled, nlp.Feasible), feasible, "SQP steps at 0, handing over"},
		"not restored":           {auto, Phase{Algorithm: Verify, Goal: Restore}, ended(Stalled, nlp.Violated), violated, "barrier steps from the start at 1e+08"},

		"stalled at a root":  {roots, steps, ended(Stalled, nlp.Feasible), feasible, "SQP steps with smoothed square roots at 0, handing over"},
		"a width solved":     {roots, Phase{Goal: Smooth}, ended(Concluded, nlp.Optimal), feasible, "SQP steps with smoothed square roots at 0"},
		"enough widths":      {roots, Phase{Goal: Smooth, Round: leastWidths - 1}, ended(Concluded, nlp.Optimal), feasible, "verification"},
		"smoothing verified": {roots, Phase{Algorithm: Verify, Goal: Smooth}, ended(Stalled, nlp.Optimal), optimal, "end"},
		"smoothing failed":   {roots, Phase{Goal: Smooth, Failures: maxFailedWidths}, ended(Stalled, nlp.Feasible), feasible, "barrier steps from the start at 1e+08"},

		"real time, converged":     {Policy{RealTime: true}, steps, converged, huge, "end"},
		"real time, stalled":       {Policy{RealTime: true, Roots: true}, steps, ended(Stalled, nlp.Violated), violated, "end"},
		"real time, diverged":      {Policy{RealTime: true}, steps, ended(Diverged, nlp.Violated), violated, "end"},
		"no restarts":              {Policy{MaxRestarts: -1}, steps, ended(Concluded, nlp.Infeasible), infeasible, "end"},
		"no restarts, restoration": {Policy{MaxRestarts: -1}, steps, ended(Stalled, nlp.Violated), violated, "SQP steps to restore feasibility at 100, handing over"},
		"the last restart":         {Policy{MaxRestarts: 2}, Phase{Attempt: 1}, ended(Stalled, nlp.Feasible), feasible, "SQP steps from a random point at 1, handing over"},
		"no restart left":          {Policy{MaxRestarts: 2}, Phase{Attempt: 2}, ended(Stalled, nlp.Feasible), feasible, "end"},

		"first restart":          {auto, steps, ended(Stalled, nlp.Feasible), feasible, "barrier steps from the start at 1e+08"},
		"first restart, SQP":     {Policy{Rows: true, Steps: nlp.StepsSQP}, steps, ended(Stalled, nlp.Feasible), feasible, "SQP steps from the start at 10000"},
		"second restart":         {auto, Phase{Attempt: 1}, ended(Stalled, nlp.Feasible), feasible, "SQP steps from a random point at 1, handing over"},
		"refuted":                {auto, Phase{Attempt: 1}, ended(Concluded, nlp.Optimal), with(feasible, func(s *Summary) { s.Refuted = true }), "SQP steps from the best point at 1, handing over"},
		"noise":                  {auto, steps, ended(Stalled, nlp.Feasible), with(feasible, func(s *Summary) { s.Noisy = true }), "end"},
		"a linear conflict":      {auto, steps, ended(Concluded, nlp.Infeasible), with(infeasible, func(s *Summary) { s.Evidence = termination.Full }), "end"},
		"a local conflict":       {auto, Phase{Attempt: leastAttempts}, ended(Concluded, nlp.Infeasible), infeasible, "SQP steps from a random point at 10000"},
		"a dear local conflict":  {auto, Phase{Attempt: leastAttempts}, ended(Concluded, nlp.Infeasible), with(infeasible, func(s *Summary) { s.Work = 2 * searchBudget }), "end"},
		"enough attempts":        {auto, Phase{Attempt: leastAttempts - 1}, ended(Stalled, nlp.Feasible), feasible, "end"},
		"enough, never feasible": {auto, Phase{Attempt: maxAttempts - 1}, ended(Concluded, nlp.Infeasible), infeasible, "end"},
	} {
		if got := describe(c.policy.Next(c.last, c.end, c.best)); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
	next, _ := auto.Next(interior, ended(algorithm.NearBounds, nlp.Violated), violated)
	if next.Depth != deepening || next.Penalty != barrier.ModeratePenalty {
		t.Errorf("barrier steps begin again at a depth of %g", next.Depth)
	}
	if first, again := interior.Depth, handOver(interior).Depth; first != 1 || again != returnDepth {
		t.Errorf("barrier steps take over at a depth of %g, and then of %g", first, again)
	}
}
