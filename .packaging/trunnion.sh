#!/bin/sh
# Starts Trunnion with its own Python, from wherever this folder is, or through a link.
self=$0
if [ -L "$self" ]; then self=$(readlink -f "$self"); fi
case $self in */*) folder=${self%/*} ;; *) folder=. ;; esac
exec "$folder/python/bin/python" -I -m ui.cli "$@"
