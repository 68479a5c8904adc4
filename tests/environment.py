"""A pytest plugin that loads before Django's settings, so that tests never touch a real installation."""

import atexit
import gc
import os
import shutil
import socket
import tempfile

gc.set_threshold(100_000)  # as the `pvapp` command does
os.environ["PVAPP_DATA_DIR"] = tempfile.mkdtemp(prefix="pvapp-tests-")
atexit.register(shutil.rmtree, os.environ["PVAPP_DATA_DIR"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("PVAPP_TEST_DATABASE_URL", "")
# No test may reach the real services: these point at a port that is held, but never answers.
_closed = socket.socket()
_closed.bind(("127.0.0.1", 0))
for service in ("PVGIS", "NASA_POWER", "ANEEL"):
    os.environ[f"PVAPP_{service}_URL"] = f"http://127.0.0.1:{_closed.getsockname()[1]}"
os.environ["NO_PROXY"] = "127.0.0.1"
for name in ("PVAPP_BROKER_URL", "CELERY_BROKER_URL", "PVAPP_DEBUG", "PVAPP_ALLOWED_HOSTS"):
    os.environ.pop(name, None)


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail, rather than skip, without a browser or a server")
    parser.addoption("--half-the-seeds", action="store_true", help="leave out the property tests' odd seeds")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--half-the-seeds"):
        seeds = {item: item.callspec.params.get("seed", 0) for item in items if hasattr(item, "callspec")}
        config.hook.pytest_deselected(items=[item for item in items if seeds.get(item, 0) % 2])
        items[:] = [item for item in items if not seeds.get(item, 0) % 2]
    items.sort(
        key=lambda item: item.path.parent.name != "system"
    )  # the longest first, so that no core idles at the end
