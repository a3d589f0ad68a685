"""`python -m bayeslope_kit` is the `bayeslope` command."""

from bayeslope_kit.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
