package highs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// Wheel is the pip requirement that provides a tested HiGHS.
const Wheel = "highsbox==1.15.1"

// ErrNotFound reports that no HiGHS was named and none is installed.
var ErrNotFound = errors.New("HiGHS was not found")

// Explicit returns the path that the user gave, directly or in HIGHS_LIBRARY.
func Explicit(path string) string {
	if path == "" {
		return os.Getenv("HIGHS_LIBRARY")
	}
	return path
}

// Find loads HiGHS: from the Explicit path if there is one, else from the
// user's cache folder, the system, or Python's highsbox package. It never
// looks in the current folder.
func Find(ctx context.Context, path string) (*Library, error) {
	path = Explicit(path)
	if !loadable {
		return nil, fmt.Errorf("%w: this is the static build, which cannot load it", ErrNotFound)
	}
	if path != "" {
		library, err := loadFile(path)
		if err != nil {
			return nil, fmt.Errorf("cannot load HiGHS from %s: %w", path, err)
		}
		return library, nil
	}
	var tried strings.Builder
	attempt := func(path string) *Library {
		library, err := loadFile(path)
		if errors.Is(err, os.ErrNotExist) {
			fmt.Fprintf(&tried, "\n  %s", path)
		} else if err != nil {
			fmt.Fprintf(&tried, "\n  %s (%v)", path, err)
		}
		return library
	}
	cache := cacheFolder()
	if cache != "" {
		if library := attempt(inPackage(filepath.Join(cache, "highsbox"))); library != nil {
			return library, nil
		}
	}
	for _, name := range loaderNames() {
		if library, err := load(name); err == nil {
			library.Path = resolved(name)
			return library, nil
		}
		fmt.Fprintf(&tried, "\n  %s, through the system's loader", name)
	}
	for _, folder := range systemFolders() {
		if library := attempt(filepath.Join(folder, fileName())); library != nil {
			return library, nil
		}
	}
	if folder := pythonPackage(ctx); folder == "" {
		tried.WriteString("\n  Python's highsbox package")
	} else if library := attempt(inPackage(folder)); library != nil {
		return library, nil
	}
	return nil, fmt.Errorf("%w; tried:%s\nInstall it with `make highs`, or outside a checkout with\n  python3 -m pip install --target %q %s",
		ErrNotFound, tried.String(), cache, Wheel)
}

func loadFile(path string) (*Library, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if _, err := os.Stat(path); err != nil {
		return nil, errors.Unwrap(err)
	}
	return load(path)
}

// cacheFolder is where `make highs` installs the wheel.
func cacheFolder() string {
	cache, err := os.UserCacheDir()
	if err != nil || !filepath.IsAbs(cache) {
		return ""
	}
	return filepath.Join(cache, "mdfmst", "highs")
}

func fileName() string {
	switch runtime.GOOS {
	case "windows":
		return "highs.dll"
	case "darwin":
		return "libhighs.dylib"
	}
	return "libhighs.so"
}

func inPackage(folder string) string {
	if runtime.GOOS == "windows" {
		return filepath.Join(folder, "highs_dist", "bin", fileName())
	}
	return filepath.Join(folder, "highs_dist", "lib", fileName())
}

// loaderNames returns the bare names to hand to the loader, where that cannot
// reach the current folder. On macOS and Windows it always can, and on Linux
// through an empty or relative entry of LD_LIBRARY_PATH.
func loaderNames() []string {
	relative := func(folder string) bool { return !filepath.IsAbs(folder) }
	if runtime.GOOS != "linux" || slices.ContainsFunc(filepath.SplitList(os.Getenv("LD_LIBRARY_PATH")), relative) {
		return nil
	}
	return []string{"libhighs.so.1", "libhighs.so"}
}

// systemFolders returns the loader's usual folders and conda's, by full path.
func systemFolders() []string {
	var folders []string
	conda := os.Getenv("CONDA_PREFIX")
	switch runtime.GOOS {
	case "windows":
		folders = filepath.SplitList(os.Getenv("PATH"))
	case "darwin":
		folders = append(filepath.SplitList(os.Getenv("DYLD_LIBRARY_PATH")), "/opt/homebrew/lib", "/usr/local/lib")
	default:
		folders = append(filepath.SplitList(os.Getenv("LD_LIBRARY_PATH")), "/usr/local/lib", "/usr/lib")
	}
	if conda != "" {
		folders = append(folders, filepath.Join(conda, "lib"))
	}
	return slices.DeleteFunc(folders, func(folder string) bool { return !filepath.IsAbs(folder) })
}

// resolved returns the file that Linux's loader chose for a name.
func resolved(name string) string {
	maps, _ := os.ReadFile("/proc/self/maps") // without it the bare name will do
	for line := range strings.Lines(string(maps)) {
		if at := strings.IndexByte(line, '/'); at >= 0 && strings.HasPrefix(filepath.Base(line), "libhighs.so") {
			return strings.TrimSpace(line[at:])
		}
	}
	return name
}

// pythonPackage asks Python where highsbox is, without importing it.
func pythonPackage(ctx context.Context) string {
	const script = "import sys; sys.path[:] = [p for p in sys.path if p not in ('', '.')]\n" +
		"import importlib.util as u; print(u.find_spec('highsbox').submodule_search_locations[0])"
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	for _, python := range []string{"python3", "python"} {
		// -E ignores PYTHONPATH, which may name the current folder.
		output, err := exec.CommandContext(ctx, python, "-E", "-c", script).Output()
		if folder := strings.TrimSpace(string(output)); err == nil && filepath.IsAbs(folder) {
			return folder
		}
		if !errors.Is(err, exec.ErrNotFound) {
			break
		}
	}
	return ""
}
