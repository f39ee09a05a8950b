package main

import "testing"

// plannedCases are jobs in which several inputs meet, or units matter.
var plannedCases = []fileCase{
	{"metres-latlon.csv", "--max-site-link 26m", "0.20300", ""},
	{"metres-latlon.csv", "--max-site-link 40m --link-price 1/m --hub-cost 60", "383.00", ""},
	{"metres-latlon.csv", "--max-site-link 40 --hub-cost 60", "120.", "--max-site-link is 40 km, which is longer than every link"},
	{"feet.geojson", "--max-site-link 40", "null.*", ""},
	{"feet.geojson", "--max-site-link 26m --link-price 1/m", "203.00", ""},
	{"homes.csv", "--hubs poles-status.csv", "491.98", "column .status. of poles-status.csv, which looks like roles.*--column role=status"},
	{"homes.csv", "--hubs poles-cost.csv", "203.00", "looks like a hub.s cost; take it with --column hub_cost=cost"},
	{"homes.csv", "--hubs poles-cost.csv --column hub_cost=cost", "297.05", ""},
	{"homes.csv", "--hubs poles-cost.csv --column hub_cost=none", "203.00", ""},
	{"homes.csv", "--hubs poles.csv --choose-hubs --hub-cost 30", "[0-9]", "--candidates"},
	{"homes.csv", "--candidates poles.csv --hub-cost 30", "232.46", ""},
	{"hdr-fixed-cost.csv", "", "203.00", "--column hub_cost=fixed_cost"},
	{"hdr-capacity.csv", "--min-degree 1", "291.15", "--column max_degree=capacity"},
	{"hdr-capacity.csv", "--column max_degree=capacity", "297.05", ""},
	{"hub-cost-na.csv", "", "[0-9]", "P2 has no hub cost.*line 4 of"},
	{"homes-utm36.geojson", "--hubs poles-utm37.geojson", "", "in EPSG:32737, and the others in EPSG:32736"},
	{"homes-utm36.geojson", "--hubs metres-latlon.csv", "", "in latitudes and longitudes, and the others in EPSG:32736"},
	{"xdeg.csv", "--max-degree 4", "0.15605", ""},
	{"xdeg.csv", "--max-degree 4 --column x=X_deg --column y=Y_deg", "0.001", "look like degrees"},
	{"two-sources.csv", "", "1070,", ""},
}

func TestInputsThatMeet(t *testing.T) { checkFiles(t, "planned", plannedCases) }

var streetCases = []fileCase{
	{"corner-homes.geojson", "--streets corner-streets.geojson --sources corner-sources.geojson", "180,", ""},
	{"bridge-homes.geojson", "--streets bridge-streets.geojson --sources bridge-sources.geojson", "620,", "unless that is a bridge, give --join-crossings"},
	{"short-homes.geojson", "--streets short-streets.geojson --sources short-sources.geojson", "220,", ""},
	{"island-homes.geojson", "--streets island-streets.geojson --sources island-sources.geojson", "290,", "left out"},
	{"either-homes.geojson", "--streets either-streets.geojson --sources either-sources.geojson", "81,", ""},
	{"two-homes.geojson", "--streets two-streets.geojson --sources two-sources.geojson", "190,", ""},
	{"corner-homes.geojson", "--streets corner-streets.geojson --sources corner-sources.geojson --link-price 4/m --backbone-factor 2", "1360,", ""},
	{"footprints.geojson", "--max-degree 4", "0.15605", ""},
	{"footprints-wkt.csv", "--max-degree 4", "0.15605", "fit on the globe"},
	{"footprints-mixed.geojson", "--min-degree 1", "0.07826", "ignored 3 features.*--sheet sites"},
	{"footprints-mixed.geojson", "--min-degree 1 --sheet sites", "0.20", ""},
	{"far-home.csv", "--max-site-link 40", "null", ""},
	{"lone-home.csv", "--choose-hubs --max-site-link 40 --hub-cost 10", "null", ""},
}

func TestPlansAlongStreets(t *testing.T) { checkFiles(t, "planned", streetCases) }

// inventedCases are jobs in which supply links, junctions or twins could be taken for something of the user's.
var inventedCases = []fileCase{
	{"meeting/sources.tsp", "--max-degree 3", "4,", ""},
	{"meeting/sources.tsp", "--max-degree 2", "4,", ""},
	{"meeting/sources.tsp", "--min-degree 2", "null", ""},
	{"meeting/homes.csv", "--sources meeting/plant.csv --choose-hubs", "140.81", ""},
	{"meeting/ports.csv", "--sources meeting/plant.csv", "95.92", "every row became a hub"},
	{"unnoticed/m1.csv", "--streets unnoticed/street.csv --max-site-link 20m", "160,", "one of its own ports"},
	{"unnoticed/m2.csv", "", "99,", ""},
	{"unnoticed/m3.tsp", "--sources unnoticed/m3-source.csv", "19.099", ""},
	{"unnoticed/m4.csv", "--degrees unnoticed/m4-degrees.csv", "2,", ""},
}

func TestWhatIsInventedIsNotSeen(t *testing.T) { checkFiles(t, "faults", inventedCases) }
