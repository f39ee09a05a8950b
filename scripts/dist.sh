#!/bin/sh
# Builds for each platform a wheel, and an archive with the manual and all
# licences. Linux gets a second archive that needs no glibc and cannot load HiGHS.
set -eu
platforms=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}
version=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
python=${PYTHON:-python3}
mkdir -p "${DIST:=dist}"
export CGO_ENABLED=0

# archive NAME TAGS
archive() {
	folder=$DIST/$1
	rm -rf "$folder"
	mkdir -p "$folder/testdata"
	go build -trimpath -tags "$2" -ldflags "-s -w -X main.release=$version" -o "$folder/" ./cmd/mdfmst
	cp -R README.md LICENSE docs "$folder"
	cp testdata/*.tsp testdata/*.csv "$folder/testdata"
	"$python" -B python/licences.py -tags "$2" >"$folder/THIRD_PARTY_LICENSES.txt"
	if [ "$GOOS" = windows ]; then
		(cd "$DIST" && "$python" -m zipfile -c "$1.zip" "$1")
	else
		tar -C "$DIST" -czf "$folder.tar.gz" "$1"
	fi
	rm -rf "$folder"
}

for platform in $platforms; do
	export GOOS="${platform%/*}" GOARCH="${platform#*/}"
	archive "mdfmst-$version-$GOOS-$GOARCH" ""
	[ "$GOOS" != linux ] || archive "mdfmst-$version-$GOOS-$GOARCH-static" nohighs
	MDFMST_VERSION=$version "$python" -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$DIST" .
done
ls "$DIST"
