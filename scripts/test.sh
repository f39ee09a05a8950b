#!/bin/sh
# Runs all tests, and says which were skipped and why.
log=$(mktemp)
trap 'rm -f "$log"' EXIT
CGO_ENABLED=0 go test -v ./... >"$log" 2>&1
status=$?
if [ $status -eq 0 ]; then
	grep '^ok' "$log"
else
	grep -Ev '^ *(=== |--- PASS|PASS$|\?)' "$log"
fi
python=$(mktemp)
trap 'rm -f "$log" "$python"' EXIT
PYTHONDONTWRITEBYTECODE=1 "$TOOLS/python" -m pytest -p no:cacheprovider -q -rA >"$python" 2>&1 || { status=1; cat "$python"; }
awk '
	/^PASSED python/ { passed++ }
	/^(FAILED|ERROR) python/ { failed++ }
	/^=== (RUN|CONT|NAME)/ { test = $3; next }
	/^ +[A-Za-z0-9_]+\.go:[0-9]+: / { reason = $0; sub(/^[^ ]* +[^ ]+ /, "", reason); why[test] = reason }
	/^ *--- PASS/ { passed++ }
	/^ *--- FAIL/ { failed++ }
	/^ *--- SKIP/ { skipped++; print "skipped " $3 ": " why[$3] }
	END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }
' "$log" "$python"
exit $status
