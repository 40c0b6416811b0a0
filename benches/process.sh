#!/usr/bin/env bash
# Times the whole command beside other tools, on DIR's files joined and repeated to about 300 MB.
# It needs hyperfine, pigz, lz4, zstd, GNU time and 4 GB in the temporary directory.
set -euo pipefail
corpus=$(realpath "${1:?usage: benches/process.sh DIR}")
source "$(dirname "$0")/measure.sh"

cat "$corpus"/* > once
repeat $(((300000000 + $(wc -c < once) / 2) / $(wc -c < once))) once > data
huff -q data
huff -q --fast data -o fast.huf
huff -q -H data -o alone.huf
zstd -q data
pigz -H -k data
lz4 -q data data.lz4
echo "$(huff --version), on $(wc -c < data) bytes"
wc -c data.huf data.zst fast.huf data.lz4 alone.huf data.gz | sed '$d'

compare "compress: huff, zstd" "huff -T2 -c data" "zstd -T2 -c data"
compare "decompress: huff, zstd" "huff -d -T2 -c data.huf" "zstd -d -c data.zst"
compare "compress: huff --fast, lz4" "huff --fast -T2 -c data" "lz4 -c data"
compare "decompress: huff --fast, lz4" "huff -d -T2 -c fast.huf" "lz4 -d -c data.lz4"
compare "compress: huff -H, pigz -H" --runs 5 "huff -H -T2 -c data" "pigz -H -p2 -c data"
compare "decompress: huff -H, pigz -H" --runs 5 "huff -d -T2 -c alone.huf" "pigz -d -p2 -c data.gz"
copy=(--prepare "rm -f out" "dd if=data of=out bs=1M")
compare "compress to a file: huff, dd" "huff -T2 data -o out" "${copy[@]}"
compare "decompress to a file: huff, dd" "huff -d -T2 data.huf -o out" "${copy[@]}"
compare "compress: two threads, one" "huff -T2 -c data" "huff -T1 -c data"

head -c 4096 data > small
compare "4 KB file: huff, zstd" --runs 300 --prepare "rm -f small.huf small.zst" "huff small" "zstd -q small"
mkdir many
head -c 40960000 data | split -a 4 -b 4096 - many/
compare "10,000 files: huff -r, zstd -r" --runs 5 --prepare "find many -name *.* -delete" \
    "huff -T2 -r many" "zstd -q -r many"
echo "4 KB: huff $(huff -c small | wc -c), zstd $(zstd -qc small | wc -c) bytes"
echo "10,000 files: huff $(huff -c many/???? | wc -c), zstd $(zstd -qc many/???? | wc -c) bytes"

piped=$((10 * $(wc -c < data)))
repeat 10 data | peak "compress a pipe of $piped bytes" huff -T2 > long.huf
peak "decompress it" huff -d -T2 < long.huf | cmp - <(repeat 10 data)
compare "its last 4 KiB, the whole" --runs 3 \
    "huff decompress --offset $((piped - 4096)) long.huf" "huff -d -T2 -c long.huf"
for threads in 2 16; do
    peak "compress on $threads threads" huff -T$threads -c data > /dev/null
    peak "compress with --best on $threads threads" huff --best -T$threads -c data > /dev/null
    peak "decompress on $threads threads" huff -d -T$threads -c data.huf > /dev/null
done
peak "compress with -19 on one thread" huff -19 -T1 -c <(head -c 20000000 data) > /dev/null
peak "compress with --long on two threads" huff --long -T2 -c data data > longer.huf
peak "decompress that" huff -d -T2 -c longer.huf > /dev/null
