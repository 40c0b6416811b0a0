# What the scripts beside this one share. It builds huff, and moves to a directory for scratch.
cd "$(dirname "$0")/.."
cargo build --release --locked --quiet
PATH=$(realpath "${CARGO_TARGET_DIR:-target}")/release:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints the median time of each command, and how many times as fast the first is as the second.
compare() {
    local title=$1
    shift
    sync
    hyperfine --shell=none --warmup 1 --export-csv times.csv "$@" > log 2>&1 || { cat log; exit 1; }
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
