package highs

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestMakefileInstallsTheSameWheel(t *testing.T) {
	makefile, err := os.ReadFile("../../../Makefile")
	if err != nil || !strings.Contains(string(makefile), ":= "+Wheel+"\n") {
		t.Errorf("the Makefile does not pin %s (%v)", Wheel, err)
	}
}

func TestWideIntegersSurviveTheTrip(t *testing.T) {
	l, values, back := &Library{wide: true}, []int32{3, -1, 1 << 30}, make([]int32, 3)
	array := l.ints(values)
	if l.readInts(array, back); !slices.Equal(back, values) || (*[3]int64)(array)[1] != -1 {
		t.Errorf("got %v", back)
	}
}

func TestTheLoaderIsNeverSentToTheCurrentFolder(t *testing.T) {
	t.Setenv("LD_LIBRARY_PATH", "/opt/lib:")
	t.Setenv("DYLD_LIBRARY_PATH", ".")
	if folders := systemFolders(); loaderNames() != nil || slices.Contains(folders, "") || slices.Contains(folders, ".") {
		t.Errorf("names %v, folders %q", loaderNames(), folders)
	}
}
