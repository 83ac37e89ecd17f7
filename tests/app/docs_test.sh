#!/usr/bin/env bash
# Runs every scene and command that the docs show, page by page and in order.
#
# A yaml block is a whole scene unless its first line is "# ...". If that line is "# NAME.yaml", later commands
# of the page may use the file. Of an sh block, the lines that call vinculum, parallel or awk are run.
# shellcheck source=tests/support/checks.sh
source "$(dirname "$0")/../support/checks.sh"

count=0
failures=0

attempt() { # WHERE STATUS COMMAND
  local status=0
  ((++count))
  bash -o pipefail -c "$3" </dev/null >/dev/null 2>said.txt || status=$?
  # A pipe into head ends by SIGPIPE.
  [[ $status == "$2" || ($status == 141 && $3 == *head*) ]] && return
  ((++failures))
  printf 'FAIL: %s: status %s from: %s\n%s\n' "$1" "$status" "$3" "$(cat said.txt)" >&2
}

try_scene() { # WHERE TEXT
  local file=scene.yaml command=run
  [[ $2 == '# ...'* ]] && return
  [[ $2 =~ ^#\ ([[:alnum:]_-]+\.yaml) ]] && file=${BASH_REMATCH[1]}
  printf '%s' "$2" >"$file"
  grep -qE '^(unknowns|conditions):' "$file" && command=solve
  attempt "$1" 0 "vinculum $command $file"
}

try_command() { # WHERE LINE
  local line=$2
  [[ $line =~ (^|\|\ )(vinculum|parallel|awk)[\ -] ]] || return 0
  if [[ $line =~ vinculum[\ -](gui|render) ]]; then
    [[ -x $BUILD/bin/vinculum-gui ]] || return 0
    [[ $line =~ \.(mp4|gif|webm) ]] && ! command -v ffmpeg >/dev/null && return
    # A window that is still open after a while has taken its arguments.
    [[ $line == *render* ]] || { attempt "$1" 124 "xvfb-run -a timeout 3 bash -c ${line@Q}" && return; }
    line="xvfb-run -a bash -c ${line@Q}"
  fi
  attempt "$1" 0 "$line"
}

for page in "$SOURCE"/*.md "$SOURCE"/docs/*.md; do
  [[ -f $page ]] || continue
  cd "$(mktemp -d -p "$WORK")"
  language='' text='' number=0
  while IFS= read -r line; do
    where=${page#"$SOURCE"/}:$((++number))
    if [[ $line == '```'* ]]; then
      [[ $language == yaml ]] && try_scene "$where" "$text"
      language=${line#'```'} text=''
    elif [[ $language == yaml ]]; then
      text+=$line$'\n'
    elif [[ $language == sh && $line == *\\ ]]; then
      text+=${line%\\}
    elif [[ $language == sh ]]; then
      try_command "$where" "$text$line"
      text=''
    fi
  done <"$page"

  while read -r link; do
    [[ -e $(dirname "$page")/$link ]] && continue
    ((++failures))
    echo "FAIL: ${page#"$SOURCE"/} links to $link, which is not there" >&2
  done < <(grep -oP '\]\(\K[\w./-]+\.[a-z]+(?=[)#])' "$page" | sort -u || true)
done

echo "$count scenes and commands tried"
((count > 0 && failures == 0))
