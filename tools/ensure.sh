#!/usr/bin/env bash
# Makes sure that the named system tools are there: installs them with apt where it may, and
# otherwise says what is missing.
set -euo pipefail

have() { command -v "$1" >/dev/null; }

packages=()
for tool in "$@"; do
  case $tool in
    java) have java || packages+=(default-jre-headless) ;;
    mvn) have mvn || packages+=(maven) ;;
    chromium)
      [ -n "${KONSAI_CHROMIUM:-}" ] || have chromium || have chromium-browser ||
        have google-chrome || packages+=(chromium) ;;
    fonts) [ -n "$(fc-list :lang=ja 2>/dev/null)" ] || packages+=(fontconfig fonts-noto-cjk) ;;
    *) have "$tool" || packages+=("$tool") ;;
  esac
done
[ ${#packages[@]} -eq 0 ] && exit 0

if have apt-get && [ "$(id -u)" -eq 0 ]; then
  echo "Installing ${packages[*]}"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
else
  echo "Please install these first: ${packages[*]} (their names on Debian)" >&2
  exit 1
fi
