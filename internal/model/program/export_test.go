package program

// WithoutStages returns a twin that is evaluated by terms and the chain rule alone.
func (p *Program) WithoutStages() *Program {
	twin := *p
	twin.staged = new(stagedLayout)
	twin.staged.once.Do(func() {})
	return &twin
}

// Stages counts the distinct stages and their instances.
func (p *Program) Stages() (distinct, instances int) {
	seen := make(map[any]bool)
	for _, t := range p.withStages(nil).tasks {
		if t.stages != nil {
			seen[t.stages.Stage], instances = true, instances+t.stages.count
		}
	}
	return len(seen), instances
}

// QuadraticRows counts the rows of the matrices that stand for products.
func (p *Program) QuadraticRows() (full, sparse int) {
	for _, r := range p.findConstantRows().rows {
		if r.Consecutive {
			full++
		} else {
			sparse++
		}
	}
	return full, sparse
}
