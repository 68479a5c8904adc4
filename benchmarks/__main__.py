import importlib
import os
import platform
import sys
import tempfile

import django

SUITES = ("speed",)

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    os.environ |= {"PVAPP_DATA_DIR": folder, "DATABASE_URL": "", "DJANGO_SETTINGS_MODULE": "pvapp.settings"}
    django.setup()
    importlib.import_module("pvapp.database").prepare_database()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    met = [importlib.import_module(f"benchmarks.{name}").run() for name in sys.argv[1:] or SUITES]
sys.exit(0 if all(met) else "A target was missed.")
