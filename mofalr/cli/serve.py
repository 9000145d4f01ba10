"""With no command, start the dashboard."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def execute(args: argparse.Namespace) -> None:
    raise NotImplementedError
