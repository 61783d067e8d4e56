"""Where the program starts. It imports nothing before it can take Ctrl-C."""

import sys


def main() -> None:
    try:
        from plsmga.cli.app import main as run
    except KeyboardInterrupt:
        sys.exit(130)
    run()


if __name__ == "__main__":
    main()
