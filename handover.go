package mdfmst

import (
	"context"
	"errors"
	"io"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
)

// Instance returns the one whose vertices the result numbers. That is the given one, unless ReadResult found that
// earlier rules for streets had made the result. It is then the same input, laid by those.
func (r *Result) Instance(given *instance.Instance) *instance.Instance {
	if p, _ := bridge.Network(given); r.origin != nil && r.origin.given == p && r.origin.other != nil {
		return bridge.Instance(r.origin.other)
	}
	return given
}

// network checks the tree.
func (r *Result) network(in *instance.Instance) (*network.Network, error) {
	p, err := bridge.Network(r.Instance(in))
	if err != nil {
		return nil, err
	}
	if r.Tree == nil {
		return nil, errors.New("the result has no tree")
	}
	tree, err := bridge.EdgesIn(p, r.Tree)
	if err == nil {
		err = p.CheckTree(tree)
	}
	if err != nil {
		return nil, err
	}
	return network.New(p, tree), nil
}

// WriteGeoPackage writes the tree as the layers sites, hubs, backbone and site_links, with the input's own columns and with styles for QGIS.
// The instance must have positions.
func (r *Result) WriteGeoPackage(ctx context.Context, w io.Writer, in *instance.Instance) error {
	n, err := r.network(in)
	if err != nil {
		return err
	}
	if n.Positions == nil {
		return errors.New("layers need positions, and the instance has none")
	}
	return output.WriteGeoPackage(ctx, w, n, n.Layers())
}

// WriteBill writes the tree's metres and money as an .xlsx workbook.
func (r *Result) WriteBill(w io.Writer, in *instance.Instance) error {
	n, err := r.network(in)
	if err != nil {
		return err
	}
	return output.WriteBill(w, n, [][2]string{{"instance", in.Name()}, {"status", string(r.Status)}})
}
