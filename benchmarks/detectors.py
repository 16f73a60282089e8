"""The four detectors against people's labels: the figures of docs/detectors.md."""

from benchmarks import blinks, gaze, iris, voicing


def main() -> None:
    for benchmark in (blinks, gaze, iris, voicing):
        benchmark.main()
        print()


if __name__ == "__main__":
    main()
