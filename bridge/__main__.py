import signal


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a Ctrl-C during the imports would be a traceback
    from bridge import cli

    cli.main()


if __name__ == "__main__":
    main()
