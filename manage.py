"""The same as the installed `pvapp` command."""

from pvapp.cli import main

if __name__ == "__main__":
    main()
