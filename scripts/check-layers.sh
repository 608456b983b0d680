#!/bin/sh
# Checks that a folder includes only headers of its own and of the folders listed before it.
set -eu
cd "$(dirname "$0")/.."

layers="plugin trainer/base trainer/physics trainer/dmd trainer/format trainer/simulate trainer/fit
    trainer/report trainer/paper circuit cli"

status=0
allowed='config\.h'
for layer in $layers; do
    allowed="$allowed|$layer/"
    if grep -n '^#include "' "$layer"/*.[ch] | grep -Ev "#include \"($allowed)"; then
        echo "$layer includes a folder that comes after it in $0" >&2
        status=1
    fi
done
exit $status
