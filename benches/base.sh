#!/usr/bin/env bash
# Stores NEW against the base OLD, beside zstd --patch-from: as they are, and in other containers. Each
# TEXT is stored against itself with some lines edited.
# It needs hyperfine, zstd, python3, GNU time and 15 times OLD's size in the temporary directory.
set -euo pipefail
old=$(realpath "${1:?usage: benches/base.sh OLD NEW [TEXT]...}") new=$(realpath "${2:?NEW must follow OLD}")
texts=()
for text in "${@:3}"; do texts+=("$(realpath "$text")"); done
source "$(dirname "$0")/measure.sh"

# Prints the sizes of the last file, alone and against the one before it.
sizes() {
    local alone based patch
    alone=$(huff -c "$3" | wc -c)
    based=$(huff -q --base "$2" -c "$3" | wc -c)
    patch=$(zstd -q -3 --patch-from "$2" -c "$3" | wc -c)
    awk -v title="$1" -v whole="$(wc -c < "$3")" -v a="$alone" -v b="$based" -v c="$patch" 'BEGIN {
        printf "%-24s huff %.3f%%, huff --base %.3f%%, zstd --patch-from %.3f%%\n",
            title, 100 * a / whole, 100 * b / whole, 100 * c / whole }'
}

# Writes a zip file that holds a note of this many bytes, and then a file in stored pieces.
zipped() {
    python3 - "$@" << 'END'
import sys, zipfile
note, source, target = sys.argv[1:]
with open(source, "rb") as file, zipfile.ZipFile(target, "w") as archive:
    archive.writestr("note", "x" * int(note))
    for i, piece in enumerate(iter(lambda: file.read(16 << 20), b"")):
        archive.writestr(f"{target}/data/{i}", piece)
END
}

# Writes a text with this share of its lines deleted, changed, or with another of its lines, changed, before them.
edit() {
    python3 - "$@" << 'END'
import random, sys
how, share, source = sys.argv[1:]
rng, lines = random.Random(1), open(source, "rb").read().splitlines(True)
def changed(line):
    at = rng.randrange(max(len(line) - 2, 1))
    return line[:at] + b"%d" % rng.randrange(1000) + line[at + 1:]
edits = {"deleted": lambda line: b"", "changed": changed, "inserted": lambda line: changed(rng.choice(lines)) + line}
sys.stdout.buffer.write(b"".join(edits[how](line) if rng.random() < float(share) else line for line in lines))
END
}

for text in "${texts[@]}"; do
    for share in 0.001 0.02; do
        for how in deleted changed inserted; do
            edit $how $share "$text" > edited
            printf '%s, %s %s: huff %s, zstd %s bytes\n' "$(basename "$text")" $share $how \
                "$(huff --base "$text" -c edited | wc -c)" "$(zstd -qq -3 --patch-from "$text" -c edited | wc -c)"
        done
    done
    compare "the last: huff --base, zstd --patch-from" \
        "huff -T2 --base '$text' -c edited" "zstd -qq -3 -T2 --patch-from '$text' -c edited"
done

cp "$old" old
cp "$new" new
sizes "as they are" old new
zipped 1000 old old.zip
zipped 1037 new newer.zip
sizes "in zip files" old.zip newer.zip
# As in a GGUF file with a new chat template: the header grows, and the weights only move.
{ head -c 1000 old; seq 500; tail -c +1001 old; } > edited
sizes "with a longer header" old edited
rm old.zip newer.zip edited

huff -q new -o alone.huf
huff -q --base old new
compare "compress: huff --base, zstd --patch-from" --runs 3 \
    "huff -T2 --base old -c new" "zstd -3 -T2 --patch-from old -c new"
compare "compress: with the base, alone" "huff -T2 --base old -c new" "huff -T2 -c new"
compare "decompress: with the base, alone" "huff -d -T2 --base old -c new.huf" "huff -d -T2 -c alone.huf"
peak "compress with the base" huff -q -T2 --base old -c new > /dev/null

{ head -c $((9 * $(wc -c < old))) /dev/urandom; cat old; } > tenfold
compare "compress: ten times the base, the base" --runs 5 \
    "huff -T2 --base tenfold -c new" "huff -T2 --base old -c new"
peak "compress with ten times the base" huff -q -T2 --base tenfold -c new > /dev/null
