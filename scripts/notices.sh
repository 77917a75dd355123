#!/bin/sh
# Prints the licences of everything linked into the command, which they require
# to travel with a binary.
set -eu
go=${GO:-go}

section() {
	printf '\n======== %s\n\n' "$1"
	cat "$2"
}

echo "The lsqp binary contains the following software."
# Some distributions move Go's licence out of its tree; x/sys has the same text.
section Go "$($go list -m -f '{{.Dir}}' golang.org/x/sys)/LICENSE"
$go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/lsqp | sort -u |
	while read -r module folder; do
		find "$folder" -maxdepth 2 -type f \( -iname 'licen[cs]e*' -o -path '*/licenses/*' -o -path '*/THIRD_PARTY_LICENSES/*' \) | sort |
			while read -r file; do
				section "$module: ${file#"$folder"/}" "$file"
			done
	done
section "The Go fonts" "$($go list -m -f '{{.Dir}}' golang.org/x/image)/font/gofont/ttfs/README"
