#!/bin/sh
# Run in a folder of proofs. Fails unless the theorems of Main.v, and of each folder's own Main.v,
# rest on exactly the axioms in allowed_axioms.txt.
set -eu
library=$(sed -n 's/^-Q \. //p' _CoqProject)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

modules=$(find . -maxdepth 2 -name Main.v | sed 's|^\./||; s|\.v$||; s|/|.|')
theorems=$(for module in $modules; do
  sed -n "s/^ *Theorem \([A-Za-z0-9_]*\).*/$library.$module.\1/p" "$(echo "$module" | tr . /).v"
done)

# One term that names every theorem lets Coq walk the library of the reals once, not once for each.
{
  for module in $modules; do echo "Require $library.$module."; done
  echo 'Definition everything :='
  for theorem in $theorems; do echo "  let _ := @$theorem in"; done
  echo '  tt.'
  echo 'Print Assumptions everything.'
} > "$work/Assumptions.v"
coqc -Q . "$library" "$work/Assumptions.v" > "$work/report"

# Each assumption starts a line; its type is indented.
sed -n '/^Axioms:$/d; s/^\([^ ][^ ]*\).*/\1/p' "$work/report" | LC_ALL=C sort > "$work/used"
if ! diff allowed_axioms.txt "$work/used" >&2; then
  echo 'The axioms that the theorems use (>) are not those of allowed_axioms.txt (<).' >&2
  exit 1
fi
echo "$(echo "$theorems" | grep -c .) theorems of $library checked; they use only the axioms in allowed_axioms.txt."
