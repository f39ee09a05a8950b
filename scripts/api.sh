#!/bin/sh
# Fails if a program written against a released commit would no longer compile.
set -eu
releases="858b502 7a237e6 91e8495 fa1396c"
version=v0.0.0-20261121134650-e1094eeca1b5
tool=$1/apidiff-$version/apidiff
module=$(go list -m)
[ -x "$tool" ] || GOBIN=${tool%/*} go install "golang.org/x/exp/cmd/apidiff@$version"
known() { git cat-file -e "$released^{commit}" 2>/dev/null; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for released in $releases; do
	if ! known && [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" != false ]; then
		git fetch --quiet --unshallow 2>/dev/null || true
		known || { echo "skipped the API check: this copy has no git history to take $released from"; continue; }
	fi
	old=$work/$released
	mkdir "$old"
	git archive "$released" | tar -x -C "$old"
	(cd "$old" && "$tool" -m -w api "$module" 2>/dev/null)
	breaks=$("$tool" -m -incompatible "$old/api" "$module" 2>"$old/log") || { cat "$old/log"; exit 1; }
	if [ -n "$breaks" ]; then
		echo "The exported API breaks against $released:"
		echo "$breaks"
		exit 1
	fi
	echo "The exported API is compatible with $released."
done
