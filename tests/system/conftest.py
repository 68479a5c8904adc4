import os
import shutil

import psycopg
import pytest

from tests.system.installation import POSTGRES_URL, postgres_database


@pytest.fixture(scope="session")
def services(missing):
    if os.name == "nt" or not shutil.which("redis-server"):
        missing("redis-server is not installed, or this is Windows, where Celery does not run")
    try:
        psycopg.connect(POSTGRES_URL, connect_timeout=3).close()
    except psycopg.OperationalError:
        missing("PostgreSQL does not answer; set PVAPP_TEST_POSTGRES_URL")


@pytest.fixture(scope="module")
def postgres_url(services):
    with postgres_database() as url:
        yield url
