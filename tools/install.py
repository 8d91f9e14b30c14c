"""Set up .venv, and run commands in it without `activate`."""

import hashlib
import json
import locale
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SET_ASIDE = ROOT / ".venv-old"
READY = VENV / ".installed"
REQUIREMENTS = ROOT / "requirements.txt"
VERSIONS = ("3.11", "3.12", "3.13", "3.14", "3.15")  # those that requirements.txt has pins for
VERSION = "{}.{}".format(*sys.version_info)
COMMAND = "make" if "MAKELEVEL" in os.environ else "python make.py"
ASCII = ("ANSI_X3.4-1968", "ASCII", "US-ASCII")
# In a Latin-1 locale, pip and uv would write a folder named José as JosÃ©.
UTF8_LOCALE = {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}
# These options override any setting that would make pip install outside .venv.
# An empty target means no target, but pip would read an empty prefix or root as a folder.
INTO_VENV = ("--no-user", "--target=", f"--prefix={VENV}", f"--root={VENV.anchor}")
PIP_INSTALL = ("-m", "pip", "install", "--disable-pip-version-check", *INTO_VENV)
UV_INSTALL = ("-m", "uv", "pip", "install", "--no-config", "--python", str(PYTHON))
# Without pins, the installer chooses the newest allowed versions. Only restock itself is built.
_UNPINNED = ("--only-binary", ":all:", "--no-binary", "restock", "--editable", ".[dev]")
# uv would prefer an index in any of these variables to pip's index.
UV_OWN_INDEXES = ("UV_INDEX", "UV_DEFAULT_INDEX", "UV_INDEX_URL", "UV_EXTRA_INDEX_URL")
PIP_FAILED = (
    "pip could not install the packages, for the reason above. "
    "Check the network and pip's settings (pip config debug), and run this again."
)
# Ask pip's parser which settings take precedence: `pip config list` may show them in any order.
PRINT_PIPS_OPTIONS = """
import json
from pip._internal.commands import create_command
options, _ = create_command("install").parse_args([])
print(json.dumps(vars(options), default=str))
"""


def leave_ascii_locale() -> None:
    """Switch an ASCII locale to UTF-8, which nbgrader needs in a folder with a name like José."""
    if sys.platform != "win32" and locale.nl_langinfo(locale.CODESET) in ASCII:
        os.environ.update(UTF8_LOCALE)


def call(*arguments: str, **settings: str) -> int:
    """Run the environment's Python in the project's folder, and return its exit status."""
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    environment = {**os.environ, **settings, "PATH": path}
    # Unlike pip, uv does not compile bytecode, so the first import must be allowed to save it.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.stdout.flush()
    with subprocess.Popen([str(PYTHON), *arguments], cwd=ROOT, env=environment) as process:
        try:
            return process.wait()
        finally:
            # Ctrl-C reaches the job too, so let it finish: JupyterLab asks before it stops.
            while process.returncode is None:
                with suppress(KeyboardInterrupt):
                    process.wait()


def run(*arguments: str, **settings: str) -> None:
    """Like `call`, but exit if the command fails. The command has already printed its error."""
    status = call(*arguments, **settings)
    if status:
        sys.exit(status)


def _output_of(*arguments: str, python: str = str(PYTHON)) -> "str | None":
    """The output of a Python command, or None if it fails or that Python is not installed."""
    try:
        answer = subprocess.check_output([python, *arguments], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    return answer.decode(errors="replace").strip()


def _is_untested(version: "str | None") -> bool:
    """Whether this Python version is newer than all those that have pins."""
    if not version:
        return False
    given, newest = ([int(part) for part in one.split(".")] for one in (version, VERSIONS[-1]))
    return given > newest


def _suggest_python(words: "list[str]") -> str:
    """The user's own command, rewritten for a supported Python."""
    installed = [one for one in VERSIONS if _output_of("-V", python=f"python{one}")]
    best, job = (installed or VERSIONS)[-1], subprocess.list2cmdline(words)
    if COMMAND == "make":
        hint = f"make {job} PYTHON=python{best}"
    else:
        hint = f"{'py -' if os.name == 'nt' else 'python'}{best} make.py {job}"
    return f"Try: {hint}" if installed else f"Install Python {best}, then try: {hint}"


def _warn_if_untested(version: str) -> None:
    if _is_untested(version):
        print(
            f"Warning: Python {version} is untested; the project is tested on {VERSIONS[0]} to "
            f"{VERSIONS[-1]}. It uses the newest allowed packages instead of requirements.txt.",
            file=sys.stderr,
        )


def _create() -> None:
    print(f"Making .venv with Python {VERSION}", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit("could not make .venv (on Debian or Ubuntu: apt-get install python3-venv)")


def uv_settings() -> "dict[str, str] | None":
    """pip's configuration as environment variables for uv, or None if uv cannot follow it."""
    answer = _output_of("-c", PRINT_PIPS_OPTIONS)
    pip = json.loads(answer.splitlines()[-1]) if answer else None
    if pip is None or pip["no_index"] or pip["constraints"]:
        return None
    settings = {
        "SSL_CERT_FILE": pip["cert"],
        "ALL_PROXY": pip["proxy"],
        "UV_INSECURE_HOST": " ".join(pip["trusted_hosts"]),
    }
    unset = {name: value for name, value in settings.items() if value and name not in os.environ}
    return {**unset, **dict.fromkeys(UV_OWN_INDEXES, ""), "UV_DEFAULT_INDEX": pip["index_url"]}


def _installed_by_uv(packages: "tuple[str, ...]") -> bool:
    settings = uv_settings()
    if settings is None:
        return False
    pins = [line for line in REQUIREMENTS.read_text("utf-8").splitlines() if "==" in line]
    (uv,) = [pin for pin in pins if pin.startswith("uv==")]
    print("Installing uv, which then installs the other packages")
    if call(*PIP_INSTALL, "--quiet", uv, **UTF8_LOCALE):
        sys.exit(PIP_FAILED)
    if call(*UV_INSTALL, *packages, **settings, **UTF8_LOCALE):
        print("uv could not install the packages, so pip will try. This takes a minute or two.")
        return False
    return True


def _install(version: str, words: "list[str]") -> None:
    """Install the packages in .venv, which has this version of Python."""
    packages: tuple[str, ...] = ("-r", REQUIREMENTS.name)
    failure = PIP_FAILED
    if _is_untested(version):
        packages = _UNPINNED
        failure = (
            f"The packages could not be installed for Python {version}, for the reason above. "
            f"Some of them may have no wheels for it yet. {_suggest_python(words)}"
        )
    if _output_of("-c", "import pip") is None:
        run("-m", "ensurepip")
    if not _installed_by_uv(packages) and call(*PIP_INSTALL, *packages, **UTF8_LOCALE):
        sys.exit(failure)
    if _output_of("-I", "-c", "from restock import Model") is None:
        sys.exit(
            "The packages were installed, but .venv cannot import restock. "
            "Check pip's settings (pip config debug), and run this again."
        )
    # An optional part of jsonschema that the project does not use. It adds 2 s to every command.
    _output_of("-m", "pip", "uninstall", "--yes", "rfc3987-syntax")


def _replace_venv(words: "list[str]") -> None:
    """Make a new .venv. The old one may work on another machine, so restore it on failure."""
    if READY.exists():
        shutil.rmtree(SET_ASIDE, ignore_errors=True)
        VENV.rename(SET_ASIDE)
    try:
        _create()
        _install(VERSION, words)
    except BaseException:
        if SET_ASIDE.exists():
            shutil.rmtree(VENV, ignore_errors=True)
            SET_ASIDE.rename(VENV)
            print("The earlier .venv has been restored, but it cannot be used here.")
        raise


def _update_paths() -> None:
    """After the project has moved, update the scripts and the path to lib/, without a network."""
    print("The project has moved, so the paths in .venv are being updated")
    offline = ("--quiet", "--no-index", "--no-deps", "--no-build-isolation")
    for step in ("-m", "tools.rewrite_scripts"), (*PIP_INSTALL, *offline, "--editable", "."):
        if call(*step, **UTF8_LOCALE):
            sys.exit("The update failed. Move the project back, or delete .venv to reinstall it.")


def prepare(words: "list[str]") -> None:
    """Bring .venv up to date. `words` is the user's command, which an error message may repeat."""
    wanted = REQUIREMENTS.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    digest = hashlib.sha256(wanted).hexdigest().encode()
    installed, _, folder = (READY.read_bytes() if READY.exists() else b"").partition(b" ")
    moved = folder not in (b"", bytes(ROOT))
    version = _output_of("-c", "import sys; print(*sys.version_info[:2], sep='.')")
    # An untested Python is kept only while its installation is complete and up to date.
    if not version or not (version in VERSIONS or (_is_untested(version) and installed == digest)):
        if VERSION not in VERSIONS and not _is_untested(VERSION):
            needed = f"Python {VERSIONS[0]} or later is needed, not {VERSION}."
            sys.exit(f"{needed} {_suggest_python(words)}")
        _warn_if_untested(VERSION)
        _replace_venv(words)
    else:
        _warn_if_untested(version)
        if version != VERSION and os.environ.get("PYTHON"):
            print(f"Using .venv, which has Python {version}. Delete it to change to {VERSION}.")
        if installed == digest and not moved:
            return
        if moved:
            _update_paths()
        if installed != digest:
            _install(version, words)
    READY.write_bytes(digest + b" " + bytes(ROOT))
    shutil.rmtree(SET_ASIDE, ignore_errors=True)
