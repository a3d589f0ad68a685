"""The arguments of the commands that run a design on one ECG file."""

from __future__ import annotations

import argparse


def add_file_and_design(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = "delimited text, WFDB, EDF, BDF, HDF5, .acq, .mat, .xlsx, .wav, .npy, .npz or .gz"
    add("file", metavar="FILE", help=formats)
    add("--fs", type=float, metavar="HZ", help="sampling rate, if the file does not show it")
    add("--channel", metavar="C", help="the ECG's column: its name, or its position from 0")
    designs = ("reward", "bayeslope", "adaptive")
    add("--design", type=str.lower, choices=designs, default="adaptive", help="default: adaptive")
