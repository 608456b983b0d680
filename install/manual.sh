#!/bin/sh
# Prints the man page. Its commands come from the program's own help, so the two cannot differ.
# Usage: manual.sh TEMPLATE.scd PHOTODMD SCDOC
set -eu
template=$1 photodmd=$2 scdoc=$3

commands() {
    for name in $("$photodmd" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'); do
        printf '## %s\n\n```\n' "$name"
        "$photodmd" "$name" --help | sed 's/\\/\\\\/g'
        printf '```\n\n'
    done
}

{
    sed '/^@COMMANDS@$/,$d' "$template"
    commands
    sed '1,/^@COMMANDS@$/d' "$template"
} | "$scdoc"
