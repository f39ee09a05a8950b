package main

import (
	"context"
	"io"
	"slices"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/present/output"
)

// planEndings are those of the formats that hold a tree and nothing else.
var planEndings = []string{"gpkg", "geojson", "xlsx", "csv", "dot", "gv"}

func holdsPlan(target *output.Target) bool {
	return slices.Contains(planEndings, output.Extension(target.Name))
}

// checkPlaces refuses layers that the instance cannot give.
func checkPlaces(target *output.Target, in input) error {
	switch ending, file := output.Extension(target.Name), message.File(in.p.File); {
	case ending == "gpkg" && !network.HasPositions(in.p):
		return message.Errorf("cannot write %s: layers need positions, and %s has none", message.File(target.Name), file)
	case ending != "geojson", network.HasGlobePositions(in.p), in.p.Reading.Mapped && network.HasPositions(in.p):
		return nil
	case network.HasPositions(in.p):
		return message.Errorf("cannot write %s: GeoJSON needs latitudes and longitudes, and %s has none that are places on the globe; write a GeoPackage (.gpkg) instead",
			message.File(target.Name), file)
	default:
		return message.Errorf("cannot write %s: GeoJSON needs latitudes and longitudes, and %s has none that are places on the globe", message.File(target.Name), file)
	}
}

func networkOf(in input, result *mdfmst.Result) *network.Network {
	tree, _ := bridge.EdgesIn(in.p, result.Tree) // it has been checked
	return network.New(in.p, tree)
}

// writePlan writes a tree in the format of a target's ending.
func writePlan(ctx context.Context, target *output.Target, in input, result *mdfmst.Result, n *network.Network) (notices []message.Message, err error) {
	err = target.Write(func(w io.Writer) error {
		switch output.Extension(target.Name) {
		case "gpkg":
			layers := n.Layers()
			for _, l := range layers {
				notices = append(notices, l.Notices...)
				if isTemporary(target.Name) {
					l.AddRows()
				}
			}
			if !n.Measured {
				notices = append(notices, message.New("the lengths name no unit, and were written as if they were metres"))
			}
			return output.WriteGeoPackage(ctx, w, n, layers)
		case "geojson":
			if !output.HasSystem(n) && !isTemporary(target.Name) {
				notices = append(notices, message.New("the positions have no coordinate system, and programs may take those of GeoJSON for degrees; a GeoPackage (.gpkg) leaves no doubt"))
			}
			return output.WriteGeoJSON(w, n)
		case "xlsx":
			return output.WriteBill(w, n, [][2]string{{"instance", in.Name()}, {"status", verdict(result)}})
		case "csv":
			return output.WriteCSV(w, n)
		}
		return output.WriteDOT(w, n)
	})
	return notices, err
}
