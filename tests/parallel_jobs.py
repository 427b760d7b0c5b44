"""Jobs and names for the tests of workers, which must be able to import them."""

import os
import signal
import time

NAMES = [
    f"{city}{brand}{trade}有限公司"
    for city in ("杭州", "厦门")
    for brand in ("青岚", "星湾", "云杉")
    for trade in ("科技", "物流")
]


class Translate:
    """Notes each process that builds it. The first to meet `fatal` dies."""

    def __init__(self, translator, folder, fatal=None):
        self.translator, self.folder, self.fatal = translator, folder, fatal
        with open(folder / "built", "a") as log:
            print(os.getpid(), file=log)

    def __call__(self, names):
        records = list(self.translator.translate_many(names))
        if self.fatal in names and not (self.folder / "died").exists():
            (self.folder / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return records


def slow_at_first(number):
    time.sleep(0.2 * (number == 0))
    return number * 2
