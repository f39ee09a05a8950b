//go:build unix

package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// streets plans real places from their layers, and times the graph of a large made-up one.
func (b *bench) streets(ctx context.Context) error {
	layer := func(name string) string { return filepath.Join(b.data, "places", name) }
	poles := func(reach string) []string {
		return strings.Fields("--hub-spacing 25m --max-degree 9 --link-price 1/m --backbone-factor 2 --hub-cost 100 --max-site-link " + reach)
	}
	offGrid := strings.Fields("--hub-spacing 35m --max-degree 8 --max-site-link 40m --max-backbone-link 50m --link-price 1/m --backbone-factor 2.5 --hub-cost 200")
	plant := []string{"--sources", layer("district-plant.gpkg")}
	cabinets := strings.Fields("--hub-spacing 50m --max-degree 49 --hub-cost 3000 --site-links streets --max-site-link 120m --link-price 10/m --backbone-factor 3 " +
		"--street-price highway=primary,secondary,tertiary:90/m")
	district := []string{layer("district-buildings.gpkg"), "--streets", layer("district-streets.gpkg")}
	karhula := []string{layer("karhula-buildings.geojson.gz"), "--streets", layer("karhula-streets.geojson.gz")}
	runTableHeading("Plans from layers")
	for _, place := range []struct {
		name         string
		files, flags []string
		limit        time.Duration
	}{
		{"district", district, plant, 2 * time.Second},
		{"karhula", karhula, poles("60m"), 15 * time.Second},
		{"helsinki", []string{layer("helsinki-buildings.geojson.gz"), "--streets", layer("helsinki-streets.geojson.gz")}, poles("90m"), 15 * time.Second},
		{"district, with revenues", district, append(plant, "--unserved-cost", "40"), 2 * time.Second},
		{"karhula, cabinets", karhula, cabinets, 15 * time.Second},
		{"lesotho", []string{layer("lesotho-buildings.geojson.gz")}, offGrid, 15 * time.Second},
	} {
		plan := func() (job, error) { return job{name: place.name, args: append(place.files, place.flags...)}, nil }
		if err := b.runRow(ctx, place.limit, auto, plan); err != nil {
			return err
		}
	}
	return b.timeStreetGraph(ctx)
}

const (
	townCorners = 224 // along a side, which gives 100,000 segments
	townBlock   = 80  // metres
	townHomes   = 100_000
)

func (b *bench) timeStreetGraph(ctx context.Context) error {
	homes, err := b.save("100,000 homes", writeHomes)
	if err != nil {
		return err
	}
	streets, err := b.save("streets", writeStreets)
	if err != nil {
		return err
	}
	used, err := execute(ctx, b.program, "info", homes.args[0], "--streets", streets.args[0])
	if err != nil {
		return err
	}
	b.rows.addOther(homes.name, []string{"info", "--streets"}, "read", used)
	fmt.Printf("\n`info` reads 100,000 homes and a grid of 100,000 street segments from GeoJSON, and builds their graph, in %.1f s and %.0f MiB.\n",
		used.seconds, used.mib)
	return nil
}

func writeHomes(w io.Writer) error {
	random, width := rand.New(rand.NewPCG(1, 30)), float64((townCorners-1)*townBlock)
	return writeLayer(w, townHomes, func(int) string {
		return `"Point","coordinates":` + position(width*random.Float64(), width*random.Float64())
	})
}

// writeStreets gives each segment once from west to east, and once mirrored.
func writeStreets(w io.Writer) error {
	return writeLayer(w, 2*townCorners*(townCorners-1), func(k int) string {
		along, across := float64(k/2/townCorners*townBlock), float64(k/2%townCorners*townBlock)
		from, to := position(along, across), position(along+townBlock, across)
		if k%2 == 1 {
			from, to = position(across, along), position(across, along+townBlock)
		}
		return `"LineString","coordinates":[` + from + "," + to + "]"
	})
}

func position(east, north float64) string {
	return "[" + strconv.FormatFloat(400_000+east, 'f', -1, 64) + "," + strconv.FormatFloat(5_000_000+north, 'f', -1, 64) + "]"
}

func writeLayer(w io.Writer, count int, geometry func(k int) string) error {
	before := `{"type":"FeatureCollection","crs":{"type":"name","properties":{"name":"EPSG:32632"}},"features":[`
	for k := range count {
		if _, err := io.WriteString(w, before+`{"type":"Feature","properties":{},"geometry":{"type":`+geometry(k)+"}}"); err != nil {
			return err
		}
		before = ",\n"
	}
	_, err := io.WriteString(w, "]}\n")
	return err
}
