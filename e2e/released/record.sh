#!/usr/bin/env bash
# Usage: record.sh CHECKOUT NAME
# Fills testdata/NAME with what the release in CHECKOUT stores. Put its commands.txt there first.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$1" && pwd)
out="$here/testdata/$2"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
carleman="$scratch/carleman"
mkdir "$out"/{surface,help,files,notebooks,data,course,course/notebooks} "$scratch/course"
go -C "$checkout" build -o "$carleman" ./cmd/carleman

echo "== Exported names, commands and flags"
go -C "$here" build -o "$scratch/surface" ./surface
(cd "$checkout" && "$scratch/surface") >"$out/surface/main.go"
for command in $("$carleman" --help | awk '/^  [a-z]/ { print $1 }'); do
  "$carleman" "$command" --help >"$out/help/$command.txt"
done

echo "== Measurements, results and a checkpoint"
(cd "$out/files" && xargs -L 1 "$carleman" <../commands.txt >/dev/null)
go -C "$checkout" run "$here/store/main.go" "$out"
go -C "$checkout" run "$here/describe/main.go" "$out/files" >"$out/files.txt"

echo "== The course"
# With no PATH, the command stops after it has put the course in the folder.
(cd "$scratch/course" && PATH="" CARLEMAN_HOME="$scratch/home" "$carleman" lab --no-browser 2>/dev/null) || true
cp "$scratch"/course/data/sample.* "$out/data"
cp "$scratch/course/.carleman-course.json" "$out/course"
cp "$scratch"/course/notebooks/09-*.ipynb "$out/course/notebooks"
python3 - "$scratch/course/notebooks" "$out" <<'PYTHON'
import json, pathlib, sys

course, out = map(pathlib.Path, sys.argv[1:])

def save(notebook, path):
    path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")

for path in course.glob("*.ipynb"):
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    save(notebook, out / "notebooks" / path.name)
    if path.name == "02-basis.ipynb":
        notebook["cells"].append({"cell_type": "markdown", "id": "mine", "metadata": {}, "source": "My own notes."})
        save(notebook, out / "course" / "notebooks" / path.name)
PYTHON

echo "== The figures"
"$carleman" figures --out "$scratch/figures" >/dev/null
cd "$scratch/figures"
rm ./*.svg
sed -i '/\.svg": /d' manifest.json
tar --create --bzip2 --owner=0 --group=0 --numeric-owner --file "$out/figures.tar.bz2" -- *
