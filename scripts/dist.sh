#!/bin/sh
# Builds one archive for each platform, with the manual and all licences.
set -eu
platforms=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}
version=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
mkdir -p "${DIST:=dist}"
export CGO_ENABLED=0
for platform in $platforms; do
	os=${platform%/*} arch=${platform#*/}
	name=mdfmst-$version-$os-$arch
	folder=$DIST/$name
	rm -rf "$folder"
	mkdir -p "$folder/testdata" "$folder/licenses"
	GOOS=$os GOARCH=$arch go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$folder/" ./cmd/mdfmst
	cp -R README.md LICENSE docs "$folder"
	cp testdata/*.tsp testdata/*.csv "$folder/testdata"
	GOOS=$os GOARCH=$arch go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/mdfmst | sort -u |
		while read -r module source; do
			find "$source" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) -exec cat {} + \
				>"$folder/licenses/$(echo "$module" | tr / _).txt"
		done
	if [ "$os" = windows ]; then
		(cd "$DIST" && "${PYTHON:-python3}" -m zipfile -c "$name.zip" "$name")
	else
		tar -C "$DIST" -czf "$folder.tar.gz" "$name"
	fi
	rm -rf "$folder"
	echo "$folder".*
done
