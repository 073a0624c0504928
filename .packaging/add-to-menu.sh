#!/bin/sh
# Adds Trunnion to the desktop's menu. Run it again after moving this folder, or with --remove.
set -eu
entry=${XDG_DATA_HOME:-$HOME/.local/share}/applications/trunnion.desktop
case ${1:-} in
--remove) rm -f "$entry" && echo "Removed $entry" && exit ;;
?*) echo "usage: add-to-menu [--remove]" >&2 && exit 2 ;;
esac
folder=$(dirname "$(readlink -f "$0")")
# A desktop entry's Exec is unescaped twice: as a string, then as a command.
quoted=$(printf %s "$folder" | sed 's/["`$\\]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
mkdir -p "$(dirname "$entry")"
cat >"$entry" <<END
[Desktop Entry]
Type=Application
Name=Trunnion
Comment=Find the best design that holds every limit
Exec="$quoted/trunnion" gui %f
Icon=$folder/trunnion.svg
Categories=Science;Engineering;
StartupWMClass=Trunnion
END
echo "Wrote $entry"
