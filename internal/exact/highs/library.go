// Package highs binds the few C functions of HiGHS that this module needs. It
// loads the library at run time, so nothing here needs cgo.
package highs

import (
	"fmt"
	"sync"
	"sync/atomic"
	"unsafe"
)

type pointer = unsafe.Pointer

// Library is a loaded HiGHS. It is safe for concurrent use.
//
// HighsInt has 32 or 64 bits, under the same symbols. Scalars are passed as 64
// bits and read back as 32, which suits both; arrays are converted.
type Library struct {
	Path    string
	Version string
	wide    bool

	create               func() uintptr
	destroy              func(h uintptr)
	run                  func(h uintptr) int32
	clearSolver          func(h uintptr) int32
	getModelStatus       func(h uintptr) int32
	getObjectiveValue    func(h uintptr) float64
	getRunTime           func(h uintptr) float64
	setBoolOption        func(h uintptr, name string, value int64) int32
	setIntOption         func(h uintptr, name string, value int64) int32
	setDoubleOption      func(h uintptr, name string, value float64) int32
	setStringOption      func(h uintptr, name, value string) int32
	getIntInfo           func(h uintptr, name string, value *int64) int32
	getDoubleInfo        func(h uintptr, name string, value *float64) int32
	addCols              func(h uintptr, n int64, cost, lower, upper pointer, nonzeros int64, start, index, value pointer) int32
	addRows              func(h uintptr, n int64, lower, upper pointer, nonzeros int64, start, index, value pointer) int32
	deleteRows           func(h uintptr, n int64, set pointer) int32
	clearModel           func(h uintptr) int32
	changeColCost        func(h uintptr, col int64, cost float64) int32
	changeColsBounds     func(h uintptr, n int64, set, lower, upper pointer) int32
	changeRowBounds      func(h uintptr, row int64, lower, upper float64) int32
	changeIntegrality    func(h uintptr, n int64, set, integrality pointer) int32
	getSolution          func(h uintptr, colValue, colDual, rowValue, rowDual pointer) int32
	getBasis             func(h uintptr, cols, rows pointer) int32
	setBasis             func(h uintptr, cols, rows pointer) int32
	setCallback          func(h, callback uintptr, data pointer) int32
	startCallback        func(h uintptr, kind int64) int32
	resetGlobalScheduler func(blocking int64)
}

// load opens the library at a path, or under a bare name that the system's
// loader resolves.
func load(path string) (*Library, error) {
	handle, err := openLibrary(path)
	if err != nil {
		return nil, err
	}
	l := &Library{Path: path}
	var version func() string
	var sizeOfInt func(h uintptr) int32
	// The values are pointers to functions of many types, as purego takes them.
	for name, function := range map[string]any{
		"version": &version, "getSizeofHighsInt": &sizeOfInt, "create": &l.create, "destroy": &l.destroy,
		"run": &l.run, "clearSolver": &l.clearSolver, "getModelStatus": &l.getModelStatus,
		"getObjectiveValue": &l.getObjectiveValue, "getRunTime": &l.getRunTime, "setBoolOptionValue": &l.setBoolOption,
		"setIntOptionValue": &l.setIntOption, "setDoubleOptionValue": &l.setDoubleOption,
		"setStringOptionValue": &l.setStringOption, "getIntInfoValue": &l.getIntInfo,
		"getDoubleInfoValue": &l.getDoubleInfo, "addCols": &l.addCols, "addRows": &l.addRows,
		"deleteRowsBySet": &l.deleteRows, "clearModel": &l.clearModel, "changeColCost": &l.changeColCost,
		"changeColsBoundsBySet": &l.changeColsBounds, "changeRowBounds": &l.changeRowBounds,
		"changeColsIntegralityBySet": &l.changeIntegrality, "getSolution": &l.getSolution,
		"getBasis": &l.getBasis, "setBasis": &l.setBasis, "setCallback": &l.setCallback,
		"startCallback": &l.startCallback, "resetGlobalScheduler": &l.resetGlobalScheduler,
	} {
		if err := bind(function, handle, "Highs_"+name); err != nil {
			return nil, fmt.Errorf("it lacks Highs_%s, so it is not HiGHS or is older than 1.7.0", name)
		}
	}
	h := l.create()
	l.Version, l.wide = version(), sizeOfInt(h) == 8
	l.destroy(h)
	return l, nil
}

// ints returns the values as an array of HighsInt.
func (l *Library) ints(values []int32) pointer {
	if !l.wide {
		return first(values)
	}
	wide := make([]int64, len(values))
	for k, value := range values {
		wide[k] = int64(value)
	}
	return first(wide)
}

// readInts copies back an array that ints made and HiGHS filled.
func (l *Library) readInts(array pointer, values []int32) {
	if l.wide {
		for k, value := range unsafe.Slice((*int64)(array), len(values)) {
			values[k] = int32(value)
		}
	}
}

func first[T int32 | int64 | float64](values []T) pointer { return pointer(unsafe.SliceData(values)) }

type interruptFunc = func(_, _, _ uintptr, interrupt *int32, stop *atomic.Int32) uintptr

// interruptCallback copies a solver's stop flag to HiGHS, whose input struct
// starts with its own. Callbacks are never freed, so all solvers share one.
var interruptCallback = sync.OnceValue(func() uintptr {
	return newCallback(func(_, _, _ uintptr, interrupt *int32, stop *atomic.Int32) uintptr {
		if interrupt != nil {
			*interrupt = stop.Load()
		}
		return 0
	})
})
