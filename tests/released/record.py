"""Has a release make its lab, and keeps that with the release's interface.

python -m tests.released.record CHECKOUT FOLDER

CHECKOUT holds the release's code. FOLDER is its folder here, such as v0_1_0, with a `fill.py`.
It needs pg_dump and CALIBRATION_LAB_TEST_POSTGRES.
"""

import hashlib
import json
import lzma
import re
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

import lxml.html

from tests.released.databases import ASCII_ONLY, postgresql
from tests.released.releases import HERE, interface_of
from tests.released.visitors import Browser, Client
from tests.server import Server, wait_for
from tests.serving.stack import listening

# Lists and the pages of records, but not forms: whether an action is offered may change with the rules.
KEPT_PAGES = re.compile(r"/([a-z-]+/)*(\d+/(history/)?)?|/verify/[\w-]+/")
FORMS = re.compile(r".*/(add[a-z-]*|edit|generate|import|password|second-factor)/")
DOWNLOADS = {
    "certificates": ("pdf", "iea43", "dcc", "csv"),
    "signals": ("file",),
    "dynamic-tests": ("file",),
}
# Runs in the release's own code. The first release had `filters` in place of a filter set.
LIST_PARAMETERS = """
import json
from django.urls import get_resolver
found = {}
for route in get_resolver().url_patterns:
    path = f"/{route.pattern}"
    view = getattr(getattr(route, "callback", None), "view_class", None)
    if "<" in path:
        continue
    if filterset := getattr(view, "filterset_class", None):
        found[path] = [filterset.page_name(name) for name in filterset.base_filters]
    elif hasattr(view, "filters"):
        found[path] = ["q", *(each.name for each in view.filters)]
print(json.dumps(found))
"""


def no_job_waits(data):
    with closing(sqlite3.connect(data / "lab.sqlite3")) as database:
        return not database.execute("SELECT 1 FROM core_job").fetchall()


def replies_of(admin):
    """Every record as the admin reads it, and the hash of every file."""
    replies = {path: admin.read(path) for path in ("laboratory/", "trend-settings/")}
    downloads = {}
    paths = admin.read("schema/?format=json")["paths"]
    for path in paths:
        match = re.fullmatch(r"/api/v1/([a-z-]+)/\{id}/", path)
        if not match:
            continue
        for record in admin.read_all(f"{match[1]}/"):
            address = f"{match[1]}/{record['id']}/"
            replies[address] = record if match[1] == "audit-entries" else admin.read(address)
            for name in DOWNLOADS.get(match[1], ()):
                download = admin.get(f"{address}{name}/")
                download.raise_for_status()
                downloads[f"{address}{name}/"] = hashlib.sha256(download.content).hexdigest()
    return replies, downloads


def pages_of(browser):
    """The pages that links lead to."""
    waiting = ["/"]
    seen = {"/"}
    pages = []
    while waiting:
        path = waiting.pop()
        reply = browser.get(path)
        if not reply.ok or "text/html" not in reply.headers["Content-Type"]:
            continue
        pages.append(path)
        for link in lxml.html.fromstring(reply.text).xpath("//a/@href"):
            target = urlsplit(link).path
            if KEPT_PAGES.fullmatch(target) and not FORMS.fullmatch(target) and target not in seen:
                seen.add(target)
                waiting.append(target)
    return sorted(pages)


def observe(server, keys):
    replies, downloads = replies_of(Client(server, keys["tokens"]["admin"]))
    parameters = json.loads(server.command("shell", "--verbosity", "0", "--command", LIST_PARAMETERS))
    seen = {"replies": replies, "downloads": downloads, "pages": {}, "lists": {}, "owned": {}}
    for name in ("admin", "customer"):
        browser = Browser(server).log_in(name, keys["password"])
        seen["pages"][name] = pages_of(browser)
        seen["lists"][name] = {
            path: browser.list_offers(path, names)
            for path, names in parameters.items()
            if browser.get(path).ok
        }
    for name in ("customer", "namesake"):
        client = Client(server, keys["tokens"][name])
        seen["owned"][name] = {
            route: sorted(each["id"] for each in client.read_all(route))
            for route in ("anemometers/", "calibrations/", "certificates/")
        }
    return seen


@contextmanager
def web_alone(server):
    command = [*server.program, "web", "--port", str(server.port)]
    with subprocess.Popen(command, env=server.environment) as process:
        try:
            wait_for(lambda: listening(server.port))
            yield
        finally:
            process.terminate()


def pack(data, target):
    with closing(sqlite3.connect(data / "lab.sqlite3", isolation_level=None)) as database:
        database.execute("DELETE FROM core_heartbeat")  # It names the machine.
        database.execute("VACUUM")
    stored = sorted(path for path in (data / "files").rglob("*") if path.is_file())
    with tarfile.open(target, "w:xz") as archive:
        for path in [data / "lab.sqlite3", data / "secret-key", *stored]:
            member = tarfile.TarInfo(path.relative_to(data).as_posix())
            member.size = path.stat().st_size
            with path.open("rb") as content:
                archive.addfile(member, content)


def dump_from_postgresql(program, scratch, backup):
    """The same lab, in the tables that the release itself makes on PostgreSQL."""
    scratch.mkdir()
    with postgresql(ASCII_ONLY) as url:
        Server(scratch, program=program, environment={"DATABASE_URL": url}).command("restore", str(backup))
        command = ["pg_dump", "--inserts", "--no-owner", "--no-privileges", "--no-comments", url]
        dump = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return re.sub(rb"(?m)^\\(un)?restrict .*\n", b"", dump)  # Only psql understands those lines.


def write_json(path, value):
    content = json.dumps(value, indent=1, ensure_ascii=False).encode() + b"\n"
    path.write_bytes(lzma.compress(content) if path.suffix == ".xz" else content)


def record(checkout, folder, scratch):
    program = (sys.executable, str(checkout / "manage.py"))
    server = Server(scratch, program=program)
    data = scratch / "data"
    with server:
        fill = import_module(f"tests.released.{folder.name}.fill")
        filling = fill.Filling(server, lambda: wait_for(lambda: no_job_waits(data)))
        keys = filling.fill()
        seen = observe(server, keys)
    with web_alone(server):
        keys["waiting_run"] = filling.leave_work_waiting()
    keys["head"] = server.command("verify").rpartition("Head: ")[2].strip()
    keys["made_at"] = datetime.now(UTC).isoformat()
    backup = folder / "backup.tar.gz"
    backup.unlink(missing_ok=True)
    server.command("backup", str(backup))
    pack(data, folder / "data-folder.tar.xz")
    dump = dump_from_postgresql(program, scratch / "moved", backup)
    (folder / "postgresql.sql.xz").write_bytes(lzma.compress(dump))
    write_json(folder / "test-keys.json", keys)
    write_json(folder / "lists.json", seen.pop("lists"))
    write_json(folder / "seen.json.xz", seen)
    (folder / "interface.json").write_bytes(interface_of(checkout, data, "--record") + b"\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        record(Path(sys.argv[1]).resolve(), HERE / sys.argv[2], Path(temporary))
