package textio

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParseFloatStopsWhereTheNumberEnds(t *testing.T) {
	for _, c := range []struct {
		text   string
		value  float64
		length int
	}{
		{"12 3", 12, 2}, {"-.5\n", -0.5, 3}, {"+5.", 5, 3}, {"1e-3#", 1e-3, 4}, {"1E+2 ", 100, 4},
		{"-Infinity\r", math.Inf(-1), 9}, {"1e999", math.Inf(1), 5}, {"1e-999", 0, 6},
		{"", 0, 0}, {"-", 0, 0}, {".", 0, 0}, {"1e", 0, 0}, {"0x10", 0, 0}, {"12abc", 0, 0},
	} {
		if value, length := ParseFloat([]byte(c.text)); value != c.value || length != c.length {
			t.Errorf("%q reads as %v of length %d, want %v of length %d", c.text, value, length, c.value, c.length)
		}
	}
}

func TestParseFloatRoundsCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	check := func(text string) {
		want, _ := strconv.ParseFloat(text, 64)
		if got, length := ParseFloat([]byte(text + "\n123456789")); math.Float64bits(got) != math.Float64bits(want) || length != len(text) {
			t.Fatalf("%s reads as %v of length %d, want %v", text, got, length, want)
		}
	}
	// The first few lie halfway between two floats.
	for _, text := range []string{
		"9007199254740993", "9007199254740995", "4503599627370496.5", "4503599627370497.5", "2251799813685248.25",
		"-0.0", "0.00000000000000000000", "18446744073709551616", "9999999999999999999", "0.99999999999999999",
	} {
		check(text)
	}
	for range 200_000 {
		value := random.NormFloat64() * math.Pow(10, float64(random.IntN(30)-15))
		check(strconv.FormatFloat(value, "fge"[random.IntN(3)], random.IntN(24)-1, 64))
	}
}

func TestDecode(t *testing.T) {
	for _, data := range []string{"gé", "\ufeffgé", "\xff\xfeg\x00\xe9\x00", "\xfe\xff\x00g\x00\xe9", "g\x00\xe9\x00", "\x00g\x00\xe9"} {
		if text, err := Decode([]byte(data)); string(text) != "gé" || err != nil {
			t.Errorf("%q decodes as %q, %v", data, text, err)
		}
	}
	if _, err := Decode([]byte("\xff\xfeg\x00a")); err == nil {
		t.Error("half a character was accepted")
	}
}
