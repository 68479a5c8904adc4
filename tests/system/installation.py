"""A real pvapp in its own folder, driven through its commands and over HTTP."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).parents[2]


def wait_for(check, seconds=180):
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
        for process in self.processes:
            process.terminate()
        for process in self.processes:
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
