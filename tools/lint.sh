#!/usr/bin/env bash
# Runs the linters. Nothing is built or installed.
#
#   tools/lint.sh                  all of them
#   tools/lint.sh r [file ...]     the layers and lintr
#   tools/lint.sh cpp [file ...]   clang-format and clang-tidy
set -euo pipefail
cd "$(dirname "$0")/.."

lint_r() {
  local status=0
  Rscript tools/layers.R || status=1
  Rscript -e 'files <- commandArgs(TRUE)' \
    -e 'lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)' \
    -e 'if (length(files) == 0) lints <- lintr::lint_dir(".")' \
    -e 'for (lint in lints) print(lint)' \
    -e 'quit(status = as.integer(length(lints) > 0))' "$@" || status=1
  return "$status"
}

lint_cpp() {
  local files=("$@") file system_headers
  [ $# -gt 0 ] ||
    mapfile -t files < <(find src -name '*.h' -o -name '*.cpp' ! -name 'Rcpp*' | sort)
  clang-format --dry-run --Werror "${files[@]}"
  # Every source is in Makevars.
  diff <(grep -o '[A-Za-z_/]*\.o\b' src/Makevars | sort) \
    <(find src -name '*.cpp' | sed 's|^src/||; s|cpp$|o|' | sort)
  # The linker would mix two classes of one name, without a word.
  if grep -ohE '^(class|struct) \w+ [:{]' src/*.h src/core/*/*.h |
    cut -d' ' -f2 | sort | uniq -d | sed 's/$/ is defined twice./' | grep .; then
    return 1
  fi
  # Nearly all of clang-tidy's time goes on headers, so it reads a folder at once.
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  for file in "${files[@]}"; do
    [[ $file == *.h ]] ||
      cat "$file" >>"$scratch/tidy-$(dirname "$file" | tr -c 'a-z\n' _).cpp"
  done
  compgen -G "$scratch/*.cpp" >/dev/null || return 0
  system_headers=$(Rscript tools/headers.R)
  clang-tidy --quiet --config-file=.clang-tidy "$scratch"/tidy-*.cpp \
    -- -std=c++17 -Isrc $system_headers -Wall -Wextra \
    -Xclang -analyzer-config -Xclang mode=shallow,max-nodes=5000 2>&1 |
    sed '/warnings\? generated/d'
}

case ${1:-all} in
  r) lint_r "${@:2}" ;;
  cpp) lint_cpp "${@:2}" ;;
  all) lint_r; lint_cpp ;;
  *) echo "Choose r or cpp." >&2 && exit 2 ;;
esac
