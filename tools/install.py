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
VERSIONS = ("3.11", "3.12", "3.13", "3.14")
VERSION = "{}.{}".format(*sys.version_info)
COMMAND = "make" if "MAKELEVEL" in os.environ else "python make.py"
ASCII = ("ANSI_X3.4-1968", "ASCII", "US-ASCII")
# Under Latin-1, both installers would write JosÃ© in their paths for José.
UTF8_LOCALE = {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}
# These overrule any setting that would have pip install outside .venv.
# An empty target means none, but an empty prefix or root would be taken for a folder.
INTO_VENV = ("--no-user", "--target=", f"--prefix={VENV}", f"--root={VENV.anchor}")
PIP_INSTALL = ("-m", "pip", "install", "--disable-pip-version-check", *INTO_VENV)
UV_INSTALL = ("-m", "uv", "pip", "install", "--no-config", "--python", str(PYTHON))
# uv would prefer any of these to pip's index.
UV_OWN_INDEXES = ("UV_INDEX", "UV_DEFAULT_INDEX", "UV_INDEX_URL", "UV_EXTRA_INDEX_URL")
PIP_FAILED = (
    "pip could not install the packages, for the reason above. "
    "Check the network and pip's settings (pip config debug), and run this again."
)
# Only pip's parser knows which of its files wins: `pip config list` may show them in any order.
PRINT_PIPS_OPTIONS = """
import json
from pip._internal.commands import create_command
options, _ = create_command("install").parse_args([])
print(json.dumps(vars(options), default=str))
"""


def leave_ascii_locale() -> None:
    """In one, nbgrader cannot start its database tool from a folder such as José."""
    if sys.platform != "win32" and locale.nl_langinfo(locale.CODESET) in ASCII:
        os.environ.update(UTF8_LOCALE)


def call(*arguments: str, **settings: str) -> int:
    """Run the environment's Python in the project's folder, and return its exit status."""
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    environment = {**os.environ, **settings, "PATH": path}
    # pip compiles what it installs, but uv leaves that to the first import, which must keep it.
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
    """Like `call`, but stop at a failure. The command has said what went wrong."""
    status = call(*arguments, **settings)
    if status:
        sys.exit(status)


def _output_of(*arguments: str, python: str = str(PYTHON)) -> "str | None":
    """What a Python prints, or None if it fails or is not there."""
    try:
        answer = subprocess.check_output([python, *arguments], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return None
    return answer.decode(errors="replace").strip()


def _wrong_python(words: "list[str]") -> str:
    """The refusal, with the user's own command as it would be for a Python that will do."""
    here = [one for one in VERSIONS if _output_of("-V", python=f"python{one}")]
    best, job = (here or VERSIONS)[-1], subprocess.list2cmdline(words)
    if COMMAND == "make":
        hint = f"make {job} PYTHON=python{best}"
    else:
        hint = f"{'py -' if os.name == 'nt' else 'python'}{best} make.py {job}"
    return (
        f"Python {VERSIONS[0]} to {VERSIONS[-1]} is needed, not {VERSION}. "
        f"{'Try' if here else 'Install one, then try'}: {hint}"
    )


def _create() -> None:
    print(f"Making .venv with Python {VERSION}", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        shutil.rmtree(VENV, ignore_errors=True)
        sys.exit("could not make .venv (on Debian or Ubuntu: apt-get install python3-venv)")


def uv_settings() -> "dict[str, str] | None":
    """uv does not read pip's configuration, so here it is as variables. None if uv cannot help."""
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


def _installed_by_uv() -> bool:
    settings = uv_settings()
    if settings is None:
        return False
    pins = [line for line in REQUIREMENTS.read_text("utf-8").splitlines() if "==" in line]
    (uv,) = [pin for pin in pins if pin.startswith("uv==")]
    print(f"Installing uv, and with it the {len(pins)} packages in requirements.txt")
    if call(*PIP_INSTALL, "--quiet", uv, **UTF8_LOCALE):
        sys.exit(PIP_FAILED)
    if call(*UV_INSTALL, "-r", REQUIREMENTS.name, **settings, **UTF8_LOCALE):
        print("uv could not install them, so pip will. It takes a minute or two.")
        return False
    return True


def _install() -> None:
    if _output_of("-c", "import pip") is None:
        run("-m", "ensurepip")
    if not _installed_by_uv() and call(*PIP_INSTALL, "-r", REQUIREMENTS.name, **UTF8_LOCALE):
        sys.exit(PIP_FAILED)
    if _output_of("-I", "-c", "from restock import Model") is None:
        sys.exit(
            "The packages were installed, but .venv cannot import restock. "
            "Check pip's settings (pip config debug), and run this again."
        )
    # An optional part of jsonschema that nothing here uses. It takes 2 s from every command.
    _output_of("-m", "pip", "uninstall", "--yes", "rfc3987-syntax")


def _install_anew() -> None:
    """A .venv that was whole may still work elsewhere, so it is kept until the new one is."""
    if READY.exists():
        shutil.rmtree(SET_ASIDE, ignore_errors=True)
        VENV.rename(SET_ASIDE)
    try:
        _create()
        _install()
    except BaseException:
        if SET_ASIDE.exists():
            shutil.rmtree(VENV, ignore_errors=True)
            SET_ASIDE.rename(VENV)
            print("The earlier .venv is back in its place, but its Python will not do here.")
        raise


def _follow_the_move() -> None:
    """Only the scripts and the path to lib/ name the old folder, and mending needs no network."""
    print("The project has moved, so .venv is being pointed at its new folder")
    offline = ("--quiet", "--no-index", "--no-deps", "--no-build-isolation")
    for step in ("-m", "tools.rewrite_scripts"), (*PIP_INSTALL, *offline, "--editable", "."):
        if call(*step, **UTF8_LOCALE):
            sys.exit("That failed. Move the project back, or delete .venv to install it anew.")


def prepare(words: "list[str]") -> None:
    """Bring .venv up to date. `words` are the user's, for the hint about a wrong Python."""
    wanted = REQUIREMENTS.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    digest = hashlib.sha256(wanted).hexdigest().encode()
    installed, _, folder = (READY.read_bytes() if READY.exists() else b"").partition(b" ")
    moved = folder not in (b"", bytes(ROOT))
    version = _output_of("-c", "import sys; print(*sys.version_info[:2], sep='.')")
    if version not in VERSIONS:
        if VERSION not in VERSIONS:
            sys.exit(_wrong_python(words))
        _install_anew()
    else:
        if version != VERSION and os.environ.get("PYTHON"):
            print(f"Using .venv, which has Python {version}. Delete it to change to {VERSION}.")
        if installed == digest and not moved:
            return
        if moved:
            _follow_the_move()
        if installed != digest:
            _install()
    READY.write_bytes(digest + b" " + bytes(ROOT))
    shutil.rmtree(SET_ASIDE, ignore_errors=True)
