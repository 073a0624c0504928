"""`python -m ui.cli`, as the installed program is started."""

from ui.cli.launch import main

if __name__ == "__main__":
    raise SystemExit(main())
