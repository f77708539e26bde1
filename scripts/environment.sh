# Sourced by ./run and ./check, in the checkout's root.

fail() {
  echo "$*" >&2
  exit 1
}

# Installs Debian or Fedora packages where it has the right to. Otherwise it names the line that does.
install_packages() {
  local what=$1 debian=$2 fedora=$3 sudo=""
  [ "$(id -u)" = 0 ] || sudo="sudo -n"
  if $sudo true 2>/dev/null; then
    echo "Installing $what…"
    if command -v apt-get >/dev/null; then
      $sudo apt-get update -qq || true
      $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $debian >/dev/null && return
    elif command -v dnf >/dev/null; then
      $sudo dnf install -y -q $fedora && return
    fi
  fi
  fail "$what is missing. Install it, then try again:
  sudo apt-get install $debian    (Fedora: sudo dnf install $fedora)"
}

find_python() {
  local candidate system
  for candidate in python3 python3.11 python3.12 python3.13; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      # Prefer the system's build of the same version. It is optimised, and others may not be.
      system=/usr/bin/python$("$candidate" -c 'import sys; print(*sys.version_info[:2], sep=".")')
      if "$system" -c 'import ensurepip' 2>/dev/null; then echo "$system"; else echo "$candidate"; fi
      return
    fi
  done
  fail "Gaugebook needs Python 3.11 or later."
}

# Makes .venv, and installs a requirements file unless that very file has been installed already.
install_requirements() {
  if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
    local python
    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || install_packages "Python's venv" python3-venv python3
    "$python" -m venv --clear .venv
  fi
  local stamp=".venv/$1.installed" wanted
  wanted="$PWD $(cat "$1" requirements.txt requirements-hashed.txt pyproject.toml | cksum)"
  if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
    echo "Installing $1…"
    local install=(.venv/bin/python -m pip install --quiet --disable-pip-version-check)
    # A newer pip halves the time of installing. If the download fails, the bundled pip is used.
    "${install[@]}" --retries 0 pip==26.3.1 2>/dev/null || true
    # Forced, because pip checks no hash of a package that is installed already.
    "${install[@]}" --require-hashes --no-deps --force-reinstall -r requirements-hashed.txt
    "${install[@]}" -r "$1" -e .
    echo "$wanted" >"$stamp"
  fi
}

install_pango() {
  .venv/bin/python -c 'from printing.libraries import require_libraries as r; r()' 2>/dev/null ||
    install_packages Pango "libpango-1.0-0 libpangoft2-1.0-0" pango
}

install_chromium() {
  command -v "${CHROMIUM:-chromium}" chromium-browser google-chrome >/dev/null ||
    install_packages Chromium "chromium chromium-headless-shell" chromium
}

# The tests draw each PDF with these, and with PDFium.
install_pdf_readers() {
  command -v pdftoppm >/dev/null || install_packages Poppler poppler-utils poppler-utils
  command -v mutool >/dev/null || install_packages MuPDF mupdf-tools mupdf
  command -v gs >/dev/null || install_packages Ghostscript ghostscript ghostscript
  command -v openssl >/dev/null || install_packages OpenSSL openssl openssl
}

has_postgresql() {
  command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null
}

install_servers() {
  has_postgresql || install_packages PostgreSQL postgresql "postgresql-server postgresql-contrib"
  command -v redis-server >/dev/null || install_packages Redis redis-server redis
}
