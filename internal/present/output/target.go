// Package output writes files safely, and trees in the formats of other tools.
package output

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Target is a place to write to that has been checked in advance. A regular
// file is replaced atomically. Anything else, such as a pipe, is a stream.
type Target struct {
	// Name is the path as the user gave it.
	Name string

	path     string // with links resolved
	stream   bool
	standard io.Writer // set if the target is standard output or error
}

// Open checks that the path can be written and is none of the files to keep,
// among which "-" is standard input. The path "-" is standard output.
func Open(name string, keep []string) (*Target, error) {
	t := &Target{Name: name, path: name}
	if name == "-" {
		t.stream, t.standard = true, os.Stdout
		return t, nil
	}
	info, err := os.Stat(name)
	if err == nil {
		err = t.inspect(info, keep)
	} else if errors.Is(err, fs.ErrNotExist) {
		t.path, err = followDangling(name), nil
	}
	if err == nil && !t.stream {
		err = t.probe()
	}
	if err != nil {
		return nil, t.failure(err)
	}
	return t, nil
}

func (t *Target) inspect(info fs.FileInfo, keep []string) (err error) {
	is := func(other fs.FileInfo, err error) bool { return err == nil && os.SameFile(info, other) }
	isInput := func(path string) bool { return path == "-" && is(os.Stdin.Stat()) || is(os.Stat(path)) }
	t.stream = !info.Mode().IsRegular()
	switch {
	case info.IsDir():
		return errors.New("it is a folder")
	case !t.stream && slices.ContainsFunc(keep, isInput):
		return errors.New("that would overwrite the input")
	case is(os.Stdout.Stat()):
		t.stream, t.standard = true, os.Stdout
	case is(os.Stderr.Stat()):
		t.stream, t.standard = true, os.Stderr
	case !t.stream && info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only")
	case !t.stream:
		t.path, err = filepath.EvalSymlinks(t.Name)
	}
	return err
}

// followDangling returns where a link to a file that is yet to be made points.
func followDangling(path string) string {
	link, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if filepath.IsAbs(link) {
		return link
	}
	return filepath.Join(filepath.Dir(path), link)
}

func (t *Target) probe() error {
	if t.Name == "" || os.IsPathSeparator(t.Name[len(t.Name)-1]) {
		return errors.New("it names no file")
	}
	file, err := t.temporary()
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// temporary makes a file beside the target. os.CreateTemp would not let the
// umask choose its permissions.
func (t *Target) temporary() (*os.File, error) {
	name := filepath.Join(filepath.Dir(t.path), fmt.Sprintf(".mdfmst-%016x.tmp", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func (t *Target) failure(err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fmt.Errorf("cannot write %s: %w", t.Name, err)
}

// Extension returns the name's ending, in lower case and without the dot.
func Extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}

// Stream reports whether the target can be written only once.
func (t *Target) Stream() bool { return t.stream }

// Stdout reports whether the target is standard output.
func (t *Target) Stdout() bool { return t.standard == io.Writer(os.Stdout) }

// Is reports whether the target is the regular file at a path.
func (t *Target) Is(path string) bool {
	own, errOwn := os.Stat(t.path)
	other, errOther := os.Stat(path)
	return !t.stream && errOwn == nil && errOther == nil && os.SameFile(own, other)
}

// Collides reports whether two targets are the same regular file.
func (t *Target) Collides(other *Target) bool {
	a, errA := filepath.Abs(t.path)
	b, errB := filepath.Abs(other.path)
	return !t.stream && errA == nil && errB == nil && a == b
}

// Write gives the target the content that write produces. If anything fails, a
// regular file stays as it was.
func (t *Target) Write(write func(io.Writer) error) (err error) {
	switch {
	case t.standard != nil:
		err = write(t.standard)
	case t.stream:
		var file *os.File
		file, err = os.OpenFile(t.path, os.O_WRONLY, 0)
		if err == nil {
			err = errors.Join(write(file), file.Close())
		}
	default:
		err = t.replace(write)
	}
	if err != nil {
		return t.failure(err)
	}
	return nil
}

func (t *Target) replace(write func(io.Writer) error) error {
	file, err := t.temporary()
	if err != nil {
		return err
	}
	if old, err := os.Stat(t.path); err == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	err = errors.Join(write(file), file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(file.Name(), t.path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first failure is the one to report
	}
	return err
}
