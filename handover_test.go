package mdfmst_test

import (
	"bytes"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func TestAPricedPlanIsHandedOverFromGo(t *testing.T) {
	in := sample(t, "testdata/town/homes.geojson", instance.ReadOptions{
		StreetsFile: "testdata/town/streets.geojson", SourcesFile: "testdata/town/plant.geojson", LinkPrice: 120,
		StreetPrices: []string{"name=High Street:200/m"}, Columns: map[string]string{"unserved_cost": "worth"},
	})
	r := proved(t, in, mdfmst.Options{Threads: 1}, mdfmst.Solve)
	var layers, bill bytes.Buffer
	testkit.Check(t, r.WriteGeoPackage(t.Context(), &layers, in))
	testkit.Check(t, r.WriteBill(&bill, in))
	read, err := mdfmst.ReadResult(t.Context(), &layers, "plan.gpkg", in)
	testkit.Check(t, err)
	certificate, err := mdfmst.Verify(t.Context(), in, read)
	if err != nil || !near(certificate.UpperBound, r.UpperBound) || len(r.Unserved) != 9 || !bytes.HasPrefix(bill.Bytes(), []byte("PK")) {
		t.Errorf("got %+v for %v, without %v: %v", certificate, r.UpperBound, r.Unserved, err)
	}
}
