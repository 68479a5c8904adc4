"""A real pvapp in its own folder, driven through its commands and over HTTP."""

import json
import os
import re
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parents[2]


def wait_for(check, seconds=300):
    deadline = time.monotonic() + seconds
    while not (value := check()):
        if time.monotonic() > deadline:
            raise TimeoutError("waited too long")
        time.sleep(0.02)
    return value


class Installation:
    def __init__(self, folder, program=(sys.executable, str(ROOT / "manage.py")), **environment):
        self.folder, self.program, self.processes = Path(folder), program, []
        self.env = os.environ | {"PVAPP_DATA_DIR": str(self.folder / "data"), "DATABASE_URL": ""} | environment

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in reversed(self.processes):  # the broker outlasts its workers
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()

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
                [*self.program, *args], env=self.env, cwd=self.folder, stdout=output, stderr=output
            )
        self.processes.append(process)
        wait_for(lambda: process.poll() is not None or re.search(until, log.read_text()))
        assert process.poll() is None, log.read_text()
        return process, log

    def start_redis(self):
        """A broker of its own, for the commands that start from here on."""
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        log = self.folder / f"redis-{port}.log"
        log.touch()
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--logfile", log]
        self.broker = subprocess.Popen(command, cwd=self.folder)
        self.processes.append(self.broker)
        wait_for(lambda: "Ready to accept" in log.read_text(), 20)
        self.env["PVAPP_BROKER_URL"] = f"redis://127.0.0.1:{port}/0"
        return self

    def serve(self):
        self.server, self.server_log = self.start("serve", "--port", "0", until="pvapp is at")
        self.url = re.search(r"http://127\.0\.0\.1:\d+", self.server_log.read_text())[0]
        return self

    def add_user(self):
        self.run("createsuperuser", "--noinput", "--username=admin", "--email=")
        self.token = self.run("token", "admin").strip()
        return self

    def get(self, path, data=None):
        headers = {"Content-Type": "application/json", "Authorization": f"Bearer {getattr(self, 'token', '')}"}
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(urllib.request.Request(self.url + path, data, headers), timeout=60) as response:
            return response.read()

    def api(self, path, body=None):
        return json.loads(self.get(f"/api/v1/{path}", None if body is None else json.dumps(body).encode()))

    def study_when(self, study_id, reached):
        return wait_for(lambda: (study := self.api(f"studies/{study_id}/")) and reached(study) and study)

    def finished(self, study_id):
        return self.study_when(study_id, lambda study: study["status"] not in ("queued", "running"))
