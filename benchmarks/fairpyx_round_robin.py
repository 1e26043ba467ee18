"""Time fairpyx's round robin. It runs in fairpyx's own environment, so it imports nothing from this project.

It reads {"valuations": ..., "repeats": ...} on standard input and prints the seconds of each run.
"""

import json
import sys
import time
import timeit

import fairpyx
from fairpyx.algorithms import round_robin


def main() -> None:
    task = json.load(sys.stdin)
    valuations = task["valuations"]

    def divide() -> dict[int, list[int]]:
        return fairpyx.divide(round_robin, valuations=valuations)

    if sorted(good for bundle in divide().values() for good in bundle) != list(range(len(valuations[0]))):
        raise SystemExit("fairpyx did not give out each good once.")
    seconds = timeit.repeat(divide, "import gc; gc.enable()", time.process_time, number=1, repeat=task["repeats"])
    json.dump(seconds, sys.stdout)


if __name__ == "__main__":
    main()
