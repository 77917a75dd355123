package barrier

import "testing"

// Each of two points beats the other in one measure, so steps could pass between them for ever.
func TestTheFilterRefusesAReturn(t *testing.T) {
	left, reached := pair{residual: 1, value: 0}, pair{residual: 0.5, value: 1}
	f := filter{price: 1, at: left}
	f.begin(left.residual)
	if !f.accepts(reached, 1) {
		t.Fatal("half the residual is refused")
	}
	f.at = reached
	if f.accepts(left, 1) {
		t.Error("the point that was left is accepted again")
	}
	f.clear()
	if !f.accepts(left, 1) {
		t.Error("a cleared filter refuses a lower value")
	}
}
