package app

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsqp/lsqp/cmd/lsqp/internal/model"
	"github.com/lsqp/lsqp/cmd/lsqp/internal/options"
	"github.com/lsqp/lsqp/cmd/lsqp/internal/solution"
)

// prepare applies the options that change the model or its start.
func prepare(m *model.Model, o *options.Options) error {
	if o.Start != "" {
		if err := solution.ResumeFile(m, o.Start); err != nil {
			return fmt.Errorf("cannot start from %s: %w", o.Start, err)
		}
	}
	if !o.WarmStart {
		m.RowMultipliers, m.BoundMultipliers = nil, nil
	}
	p := m.Problem
	switch o.Scaling {
	case options.UserScaling:
	case options.GradientScaling:
		p.ObjectiveScale, p.VariableScales, p.RowScales = 0, nil, nil
	case options.NoScaling:
		one := []float64{1}
		p.ObjectiveScale, p.VariableScales, p.RowScales = 1, slices.Repeat(one, p.NumVariables), slices.Repeat(one, p.NumRows)
	}
	if o.ObjectiveScale != 0 {
		p.ObjectiveScale = math.Abs(o.ObjectiveScale)
		p.Maximize = p.Maximize != (o.ObjectiveScale < 0)
	}
	return nil
}
