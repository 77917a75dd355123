package app_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsqp/lsqp/cmd/lsqp/internal/app"
	"github.com/lsqp/lsqp/nlp/ampl"
)

// The tests see the command as a user does: the test binary starts itself with
// this variable set to the name that the command is to be called by.
const programVariable = "LSQP_TEST_PROGRAM"

func TestMain(m *testing.M) {
	if program := os.Getenv(programVariable); program != "" {
		os.Args[0] = program
		os.Exit(app.Main(os.Args))
	}
	os.Exit(m.Run())
}

// shell is a scratch folder with a copy of testdata, in which to run the command.
type shell struct {
	*testing.T
	folder string
	env    []string
	stdin  []byte
}

func newShell(t *testing.T) *shell {
	t.Helper()
	t.Parallel()
	s := &shell{T: t, folder: t.TempDir()}
	s.must(os.CopyFS(s.folder, os.DirFS("testdata")))
	return s
}

func (s *shell) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *shell) path(name string) string { return filepath.Join(s.folder, name) }

func (s *shell) read(name string) string {
	s.Helper()
	data, err := os.ReadFile(s.path(name))
	s.must(err)
	return string(data)
}

func (s *shell) write(name, text string) {
	s.Helper()
	s.must(os.WriteFile(s.path(name), []byte(text), 0o666))
}

// edit replaces text in a file, and fails if it is not there.
func (s *shell) edit(name, old, replacement string) {
	s.Helper()
	text := s.read(name)
	s.contains(text, old)
	s.write(name, strings.Replace(text, old, replacement, 1))
}

func (s *shell) files() []string {
	s.Helper()
	entries, err := os.ReadDir(s.folder)
	s.must(err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (s *shell) command(args ...string) *exec.Cmd {
	s.Helper()
	self, err := os.Executable()
	s.must(err)
	cmd := exec.CommandContext(s.Context(), self, args...)
	cmd.Dir, cmd.Stdin = s.folder, bytes.NewReader(s.stdin)
	cmd.Env = slices.Concat(os.Environ(),
		[]string{programVariable + "=lsqp", "lsqp_options=", "ipopt_options=", "GORACE=atexit_sleep_ms=0"}, s.env)
	return cmd
}

// wantExit fails unless a command that ended with err had the wanted exit code.
func (s *shell) wantExit(want int, cmd *exec.Cmd, err error, output ...any) {
	s.Helper()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		s.must(err)
	}
	if got := cmd.ProcessState.ExitCode(); got != want {
		s.Fatalf("lsqp %q: exit code %d, want %d\n%s", cmd.Args[1:], got, want, output)
	}
}

// run runs the command, and fails unless it has the wanted exit code.
func (s *shell) run(exit int, args ...string) (stdout, stderr string) {
	s.Helper()
	var out, errOut strings.Builder
	cmd := s.command(args...)
	cmd.Stdout, cmd.Stderr = &out, &errOut
	s.wantExit(exit, cmd, cmd.Run(), &out, &errOut)
	return out.String(), errOut.String()
}

// prints runs the command and looks for phrases on its standard output.
func (s *shell) prints(exit int, line string, phrases ...string) string {
	s.Helper()
	stdout, _ := s.run(exit, strings.Fields(line)...)
	s.contains(stdout, phrases...)
	return stdout
}

// refuses wants an error with the phrases, before any iteration.
func (s *shell) refuses(line string, phrases ...string) {
	s.Helper()
	stdout, stderr := s.run(1, strings.Fields(line)...)
	s.contains(stderr, phrases...)
	s.lacks(stdout+stderr, "#0", "goroutine")
}

func (s *shell) contains(text string, phrases ...string) {
	s.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			s.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func (s *shell) lacks(text string, phrases ...string) {
	s.Helper()
	for _, phrase := range phrases {
		if strings.Contains(text, phrase) {
			s.Errorf("unwanted %q in:\n%s", phrase, text)
		}
	}
}

func (s *shell) near(what string, got []float64, want ...float64) {
	s.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
		s.Errorf("%s = %v, want %v", what, got, want)
	}
}

func (s *shell) sol(name string) ampl.Solution {
	s.Helper()
	solution, err := ampl.ReadSolution([]byte(s.read(name)))
	s.must(err)
	return solution
}

type result struct {
	Version         int
	Status, Stop    string
	Method, Hessian string
	Objective       any
	Counts          map[string]int
	Variables, Rows []struct {
		Name              string
		Value, Multiplier any
	}
}

func (r result) x() []float64 {
	var x []float64
	for _, variable := range r.Variables {
		value, _ := variable.Value.(float64)
		x = append(x, value)
	}
	return x
}

// json runs the command with --json, whose standard output must be JSON alone.
func (s *shell) json(exit int, args ...string) result {
	s.Helper()
	stdout, _ := s.run(exit, append(args, "--json")...)
	var r result
	s.must(json.Unmarshal([]byte(stdout), &r))
	return r
}
