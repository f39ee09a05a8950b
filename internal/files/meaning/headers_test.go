package meaning

import (
	"strings"
	"testing"
)

func TestHeadersFindTheirPurposes(t *testing.T) {
	for header, want := range map[string][]purpose{
		"Tower ID,X (longitude),Y (latitude),Degree (max)": {purposes, lonColumn, latColumn, maxColumn},
		"stop_lon,stop_lat,Type":                           {lonColumn, latColumn, roleColumn},
		"From Node,To Node,Length (km),Cost (EUR)":         {fromColumn, toColumn, purposes, costColumn},
		"from_lat,from_lon,to_lat,to_lon":                  {purposes, purposes, purposes, purposes},
	} {
		c := newColumns(strings.Split(header, ","), nil)
		for at, p := range want {
			if p == purposes && !c.unused(at) || p != purposes && c.at[p] != at {
				t.Errorf("%s: column %d is misread: %v", header, at+1, c.at)
			}
		}
	}
}
