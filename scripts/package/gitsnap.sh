#!/bin/sh
# Only shell built-ins and the system's default path are used, so this runs with an empty PATH.
self=$0
# Through a link named git, tools get the version in the form that they parse.
case ${self##*/} in git) set -- --as-git "$@" ;; esac
case $self in */*) ;; *) self=./$self ;; esac
while [ -h "$self" ]; do
  target=$(command -p readlink "$self")
  case $target in /*) self=$target ;; *) self=${self%/*}/$target ;; esac
done
export DENO_NO_UPDATE_CHECK=1
exec "${self%/*}/deno" run -A --no-config --no-lock --no-remote "${self%/*}/gitsnap.js" "$@"
