#!/usr/bin/env bash
# Starts or stops three throwaway PostgreSQL servers on loopback, for the tests:
#
#   eval "$(tools/postgres.sh start FOLDER)"; tools/postgres.sh stop FOLDER
set -euo pipefail
action=$1 folder=$2
bin=$(ls -d /usr/lib/postgresql/*/bin | sort -V | tail -1)
ports=(54391 54392 54393)

# PostgreSQL refuses to run as root.
as_owner() {
  if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi
}

mkdir -p "$folder"
[ "$(id -u)" != 0 ] || chown postgres "$folder"
cd "$folder"
for port in "${ports[@]}"; do
  if [ "$action" = stop ]; then
    as_owner "$bin/pg_ctl" -s -D "$port" -m immediate stop || true
    rm -rf "$port"
  else
    as_owner "$bin/initdb" -N -A trust -U postgres -D "$port" >/dev/null
    as_owner "$bin/pg_ctl" -s -w -D "$port" -l "$port/log" start \
      -o "-p $port -h 127.0.0.1 -k '' -c fsync=off"
  fi
done
[ "$action" = stop ] || echo "export SANDPILE_POSTGRES_PORTS='${ports[*]}'"
