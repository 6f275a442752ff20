# Sourced by scripts/test-packages: a daemon, and the main job.

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

quietly() {
  "$@" >"$log" 2>&1 || { cat "$log" >&2; fail "$*"; }
}

# Runs a command, whose output must hold a text.
expect() {
  local text=$1
  shift
  quietly "$@"
  grep -qF -- "$text" "$log" || { cat "$log" >&2; fail "$* did not print: $text"; }
}

# Waits until a process has written a text to a file.
await_text() {
  local process=$1 file=$2 text=$3 deadline=$((SECONDS + 120))
  until grep -qsF -- "$text" "$file"; do
    kill -0 "$process" 2>/dev/null && [ "$SECONDS" -lt "$deadline" ] || { cat "$file" >&2; fail "no \"$text\" came"; }
    sleep 0.1
  done
}

# Sets daemon, server and http.
serve() {
  local folder
  folder=$(mktemp -d -p "$work")
  "$1" serve --data "$folder/data" --listen 127.0.0.1:0 --http 127.0.0.1:0 2>"$folder/log" &
  daemon=$!
  await_text "$daemon" "$folder/log" "listening on"
  read -r server http < <(sed -n 's/.*listening on \([^,]*\), HTTP on \([^,]*\),.*/\1 \2/p' "$folder/log")
}

stop_daemon() {
  kill "$daemon"
  wait "$daemon" || fail "the daemon ended with status $?"
  daemon=
}

# A build in the background is left to end by itself, so that none of its processes stays behind.
stop_jobs() {
  kill ${daemon:-} ${watcher:-} 2>/dev/null || true
  wait
}

fetch() {
  curl --silent --show-error --fail --noproxy '*' "$http/$1"
}

main_job() {
  local netd=$1 farm=(--network farm --server "$server") changes
  expect "$version" "$netd" --version
  expect "Loaded 32 nodes" "$netd" load "$root/examples/sites.csv" "${farm[@]}"
  expect "32 attached" "$netd" tree create cables --root OSS --capacity 8 "${farm[@]}"

  changes=$(mktemp -p "$work")
  "$netd" watch "${farm[@]}" >"$changes" 2>&1 &
  watcher=$!
  await_text "$watcher" "$changes" "32 attached"
  expect "newcomer ->" "$netd" node join newcomer --at 900,400 "${farm[@]}"
  await_text "$watcher" "$changes" "newcomer ->"
  kill "$watcher"
  wait "$watcher" || true
  watcher=

  if command -v curl >/dev/null; then
    expect '"openapi"' fetch openapi.json
    expect "network=farm" fetch ""
    expect "import " fetch "$(sed -n 's/.*<script [^>]*src="\([^"]*\)".*/\1/p' "$log" | head -1)"
  else
    skip "the page and the OpenAPI description: there is no curl"
  fi
}
