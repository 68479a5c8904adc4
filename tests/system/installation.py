"""A real pvapp in its own folder, driven through its commands and over HTTP."""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).parents[2]
POSTGRES_URL = os.environ.get("PVAPP_TEST_POSTGRES_URL", "postgresql://postgres@127.0.0.1:5432/postgres")


def wait_for(check, seconds=300):
    deadline, pause_s = time.monotonic() + seconds, 0.05
    while not (value := check()):
        if time.monotonic() > deadline:
            raise TimeoutError("waited too long")
        time.sleep(pause_s)
        pause_s = min(pause_s + 0.005, 0.2)  # asking takes time from what is awaited
    return value


def kill(process):
    """With its children, and with no chance to tidy up."""
    if os.name == "nt":
        process.kill()
    elif process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def postgres_database():
    """The address of a new one, which is dropped afterwards."""
    name = f"pvapp_test_{uuid.uuid4().hex}"
    with psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            yield urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    def __init__(self, folder, program=(sys.executable, str(ROOT / "manage.py")), **environment):
        self.folder, self.program, self.processes, self.headers = Path(folder), program, [], {}
        self.env = os.environ | {"PVAPP_DATA_DIR": str(self.folder / "data"), "DATABASE_URL": ""} | environment

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            kill(process)

    def run(self, *args, **options):
        command = [*self.program, *args]
        done = subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True, timeout=300, **options
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, *args, until):
        """Start a command, and return it with its output once that matches."""
        log = self.folder / f"{args[0]}-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self.program, *args],
                env=self.env,
                cwd=self.folder,
                stdout=output,
                stderr=output,
                process_group=0,
            )
        self.processes.append(process)
        wait_for(lambda: process.poll() is not None or re.search(until, log.read_text()))
        assert process.poll() is None, log.read_text()
        return process, log

    def start_redis(self, port=None, command=None):
        """A broker of its own, for the commands that start from here on."""
        self.broker_port, log = port or free_port(), self.folder / f"redis-{len(self.processes)}.log"
        log.touch()
        command = command or ["redis-server", "--port", str(self.broker_port), "--save", ""]
        self.broker = subprocess.Popen(
            [*command, "--bind", "127.0.0.1", "--logfile", log], cwd=self.folder, process_group=0
        )
        self.processes.append(self.broker)
        wait_for(lambda: "Ready to accept" in log.read_text(), 20)
        self.env["PVAPP_BROKER_URL"] = f"redis://127.0.0.1:{self.broker_port}/0"
        return self

    def serve(self, *options):
        self.server, self.server_log = self.start("serve", "--port", "0", *options, until="pvapp is at")
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.server_log.read_text())[0]
        return self

    def add_user(self):
        self.run("createsuperuser", "--noinput", "--username=admin", "--email=")
        self.headers["Authorization"] = f"Bearer {self.run('token', 'admin').strip()}"
        return self

    def get(self, path, data=None, headers=None):
        headers = {"Content-Type": "application/json"} | self.headers | (headers or {})
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(urllib.request.Request(self.url + path, data, headers), timeout=60) as response:
            return response.read()

    def api(self, path, body=None):
        return json.loads(self.get(f"/api/v1/{path}", None if body is None else json.dumps(body).encode()))

    def readiness(self):
        try:
            return 200, json.loads(self.get("/readyz"))
        except urllib.error.HTTPError as error:
            return error.code, json.load(error)

    def study_when(self, study_id, reached):
        return wait_for(lambda: (study := self.api(f"studies/{study_id}/")) and reached(study) and study)

    def finished(self, study_id):
        return self.study_when(study_id, lambda study: study["status"] not in ("queued", "running"))
