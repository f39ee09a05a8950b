package instance

import (
	"cmp"
	"context"
	"io"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ReadOptions says how to read an instance. The zero value detects the format
// and takes the centrals from the file.
type ReadOptions struct {
	// Format is "tsplib", "csv", "edges", "roles", "crd", "triangle" or "matrix".
	// The last three have no header, and are never detected.
	Format string
	// Encoding names the code page, such as "windows-1251", of a file that is
	// not UTF-8 and has no byte-order mark.
	Encoding string
	// NodesFile is the path of a CSV table with the roles for a table of links.
	NodesFile string
	// Centrals makes the first so many vertices the centrals.
	Centrals int
	// CentralIDs picks the centrals by id, or by range such as "10-20".
	CentralIDs []string
	// MinDegree replaces every central's minimum degree.
	MinDegree int
}

// ReadFile reads an instance from a file, which may be gzipped. An error in
// the file's content names the file, the line and the cause.
func ReadFile(ctx context.Context, path string, options ReadOptions) (*Instance, error) {
	text, err := format.ReadTextFile(ctx, path, options.Encoding)
	if err != nil {
		return nil, err
	}
	return parse(ctx, text, options)
}

// Read is like ReadFile for a stream. The name stands for it in errors.
func Read(ctx context.Context, r io.Reader, name string, options ReadOptions) (*Instance, error) {
	text, err := format.ReadText(ctx, r, cmp.Or(name, "input"), options.Encoding)
	if err != nil {
		return nil, err
	}
	return parse(ctx, text, options)
}

func parse(ctx context.Context, text *format.Text, options ReadOptions) (*Instance, error) {
	return wrap(format.Read(ctx, text, format.Options{
		Format: options.Format, Encoding: options.Encoding, NodesFile: options.NodesFile,
		Roles: format.Roles{Centrals: options.Centrals, CentralIDs: options.CentralIDs, MinDegree: options.MinDegree},
	}))
}

// Write writes the instance in the MDFMST dialect of TSPLIB, from which Read
// gives the same problem with the same ids.
func (in *Instance) Write(w io.Writer) error {
	if in.Vertices() == 0 {
		return problem.ErrNoCentrals
	}
	return format.Write(w, in.problem().Spec())
}
