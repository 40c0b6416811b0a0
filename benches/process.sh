#!/usr/bin/env bash
# Times the whole command beside other tools, on DIR's files joined and repeated to about 300 MB.
# With OLD and NEW, it also stores NEW against that base.
# It needs hyperfine, pigz, lz4, zstd, gzip, GNU time and 7 GB in the temporary directory.
set -euo pipefail
corpus=$(realpath "${1:?usage: benches/process.sh DIR [OLD NEW]}")
old=${2:+$(realpath "$2")} new=${2:+$(realpath "${3:?NEW must follow OLD}")}
cd "$(dirname "$0")/.."
cargo build --release --locked --quiet
PATH=$(realpath "${CARGO_TARGET_DIR:-target}")/release:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints the median time of each command, and how many times as long the second takes as the first.
compare() {
    local title=$1
    shift
    sync
    hyperfine --shell=none --warmup 2 --export-csv times.csv "$@" > log 2>&1 || { cat log; exit 1; }
    awk -F, -v title="$title" 'NR == 2 { a = $4 } NR == 3 {
        printf "%-44s %9.2f ms %9.2f ms %7.2fx\n", title, 1000 * a, 1000 * $4, $4 / a }' times.csv
}

# Prints the most memory that a command held.
peak() {
    local title=$1
    shift
    env time -f "$title: %M KiB resident" "$@"
}

repeat() {
    for ((i = 0; i < $1; i++)); do cat "$2"; done
}

cat "$corpus"/* > once
repeat $(((300000000 + $(wc -c < once) / 2) / $(wc -c < once))) once > data
huff compress data
huff compress --fast data -o fast.huf
pigz -H -k data
lz4 -q data data.lz4
echo "$(huff --version), on $(wc -c < data) bytes"

compare "compress: huff, pigz -H" "huff compress -T2 -c data" "pigz -H -p2 -c data"
compare "decompress: huff, pigz -H" "huff decompress -T2 -c data.huf" "pigz -d -p2 -c data.gz"
compare "compress: huff, lz4" "huff compress -T2 -c data" "lz4 -c data"
compare "decompress: huff, lz4" "huff decompress -T2 -c data.huf" "lz4 -d -c data.lz4"
compare "compress: huff --fast, lz4" "huff compress --fast -T2 -c data" "lz4 -c data"
compare "decompress: huff --fast, lz4" "huff decompress -T2 -c fast.huf" "lz4 -d -c data.lz4"
copy=(--prepare "rm -f out" "dd if=data of=out bs=1M")
compare "file to file: dd, huff compress" "${copy[@]}" "huff compress -T2 data -o out"
compare "file to file: dd, huff --fast" "${copy[@]}" "huff compress --fast -T2 data -o out"
compare "file to file: dd, huff decompress" "${copy[@]}" "huff decompress -T2 data.huf -o out"
compare "compress: two threads, one" "huff compress -T2 -c data" "huff compress -T1 -c data"

head -c 1000000 data > short
huff short
lz4 -q short short.lz4
often=(--runs 300 --prepare "rm -f out")
compare "compress 1 MB: huff, lz4" "${often[@]}" "huff short -o out" "lz4 short out"
compare "decompress 1 MB: huff, lz4" "${often[@]}" "huff -d short.huf -o out" "lz4 -d short.lz4 out"

head -c 4096 data > small
compare "4 KB file: huff, gzip" --prepare "rm -f small.huf small.gz" "huff compress small" "gzip -k small"
mkdir many
head -c 40960000 data | split -a 4 -b 4096 - many/
compare "10,000 files: huff -r, gzip -r" --runs 5 --prepare "find many -name *.* -delete" \
    "huff compress -r many" "gzip -rk many"

repeat 10 data > tenfold
huff compress tenfold
compare "compress: the data, ten times it" --runs 5 "huff compress -T2 -c data" "huff compress -T2 -c tenfold"
compare "decompress: the data, ten times it" --runs 5 "huff test -T2 data.huf" "huff test -T2 tenfold.huf"
head -c 2G tenfold | huff > long.huf
compare "2 GiB: its last 4 KiB, the whole" --runs 5 \
    "huff decompress --offset $(((2 << 30) - 4096)) long.huf" "huff decompress -T2 -c long.huf"

peak "compress the data" huff compress -T2 -c data > /dev/null
peak "compress ten times it" huff compress -T2 -c tenfold > /dev/null
peak "compress the data with --best" huff compress --best -T2 -c data > /dev/null
piped=$((2 * $(wc -c < tenfold)))
repeat 2 tenfold | peak "compress a pipe of $piped bytes" huff -T2 | peak "decompress it" huff -d -T2 |
    cmp - <(repeat 2 tenfold)

[[ $old ]] || exit 0
# Prints the size of a command's output as a share of NEW's.
share() {
    local title=$1
    shift
    "$@" | wc -c | awk -v title="$title" -v whole="$(wc -c < "$new")" \
        '{ printf "%-44s %9.3f%%\n", title, 100 * $1 / whole }'
}

ln -s "$old" old
cp "$new" new
share "huff" huff -c new
for level in --fast -6 --best; do
    share "huff $level --base" huff $level --base old -c new
done
share "huff --base, against itself" huff --base "$new" -c new
share "zstd -3 --patch-from" zstd -q -3 --patch-from "$old" -c new
huff new -o alone.huf
huff -q --base old new
compare "compress: alone, with the base" "huff -T2 -c new" "huff -T2 --base old -c new"
compare "decompress: alone, with the base" "huff -d -T2 -c alone.huf" "huff -d -T2 --base old -c new.huf"
compare "compress: huff --base, zstd --patch-from" --runs 3 \
    "huff -T2 --base old -c new" "zstd -3 -T2 --patch-from '$old' -c new"
peak "compress with the base and --best" huff -q --best -T2 --base old -c new > /dev/null
