#!/bin/sh
# Puts this copy of Thermovision in your desktop's menu. Run it again if you move the folder.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/thermovision.desktop
icons=$data/icons/hicolor/512x512/apps

# The entry's syntax escapes a backslash three more times, " ` $ twice, and doubles a %.
program=$(printf '%s' "$here/thermovision" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')

mkdir -p "$data/applications" "$icons"
cp "$here/thermovision.png" "$icons"
{
    grep -v '^Exec=' "$here/thermovision.desktop"
    printf 'Exec="%s" %%F\n' "$program"
} >"$entry"
echo "Wrote $entry"
