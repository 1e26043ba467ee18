"""A lecture hall answers in a room within 20 s, while the host watches in Chromium.

300 participants each open the link, think for 3 s, answer on a 6 × 18 instance, and then look for news every 3 s. They
are HTTP clients over loopback. Sending a form and getting the next page count as one request.
"""

import argparse
import io
import random
import re
import sys
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urlencode

import openpyxl
import psutil

from socialfair_core import generate
from tests.browser.driver import NETWORK_NAME, Server, Visitor, chromium

_INSTANCE = generate("skewed", 6, 18, seed=0)
_SECONDS, _THINKING_SECONDS, _SECONDS_BETWEEN_LOOKS = 20, 3, 3
_NOTE_TALLIES = """() => {
  window.tallies = [];
  window.observer ??= new MutationObserver(() => {
    const count = document.querySelector(".lead")?.textContent.match(/(\\d+) answer/);
    if (count) window.tallies.push([Date.now() / 1000, Number(count[1])]);
  });
  window.observer.observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


@dataclass
class Hall:
    link: str
    start: float
    request_seconds: list[float] = field(default_factory=list)
    acknowledged_at: list[float] = field(default_factory=list)

    def attend(self, number: int) -> None:
        """Open the link, think, answer, and then look for news as a phone's script does."""
        chance = random.Random(number)
        phone = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())

        def fetch(url: str, form: dict[str, object] | None = None) -> str:
            """Sending a form counts as one request, together with the page that it leads to."""
            before = time.time()
            with phone.open(url, urlencode(form).encode() if form else None, timeout=30) as reply:
                page: str = reply.read().decode()
            self.request_seconds.append(time.time() - before)
            return page

        time.sleep(max(0, self.start + chance.uniform(0, _SECONDS - _THINKING_SECONDS - 1) - time.time()))
        page = fetch(self.link)
        time.sleep(_THINKING_SECONDS)
        numbers = [chance.randrange(_INSTANCE.n) for _ in range(_INSTANCE.m)]
        numbers[0] += (100 - sum(numbers)) * ("Spread 100 points" in page)
        form = {"round": re.findall(r'name="round" value="(\d+)"', page)[0], "name": f"P{number}", "seat": number % 6}
        if "Your answer is saved" in fetch(self.link, form | {f"f{good}": n for good, n in enumerate(numbers)}):
            self.acknowledged_at.append(time.time())
        while time.time() + _SECONDS_BETWEEN_LOOKS < self.start + _SECONDS:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            fetch(self.link.replace("/join/", "/socialfair-room/"))


def measure(server: Server, host: Visitor, use: str, participants: int) -> bool:
    """Print a row, and tell whether every answer is in the host's sheet."""
    host.sees(f"{use}: 0 answers")
    link = host.page.locator(".handout summary b").inner_text().replace(NETWORK_NAME, "127.0.0.1")
    host.page.evaluate(_NOTE_TALLIES)
    process, hall = psutil.Process(server.process.pid), Hall(link, time.time() + 1)
    before = peak = process.memory_info().rss
    busy_before = sum(process.cpu_times()[:2])
    with ThreadPoolExecutor(participants) as pool:
        visits = [pool.submit(hall.attend, number) for number in range(participants)]
        while not all(visit.done() for visit in visits):
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.2)
    busy, failed = sum(process.cpu_times()[:2]) - busy_before, sum(visit.exception() is not None for visit in visits)
    with suppress(AssertionError):
        host.sees(f"{use}: {participants} answers")
    tallies = host.page.evaluate("window.tallies")
    lags = [
        min((at for at, shown in tallies if shown >= count), default=float("inf")) - acknowledged
        for count, acknowledged in enumerate(sorted(hall.acknowledged_at), start=1)
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(host.download("Download the answers"))).worksheets[0]
    lost = len({f"P{number}" for number in range(participants)} - {row[0] for row in sheet.values})
    times = sorted(hall.request_seconds)
    print(
        f"| {use} | {lost} | {failed} | {max(hall.acknowledged_at) - hall.start:.1f} s | {len(times):,} "
        f"| {1000 * times[int(0.95 * len(times))]:.0f} ms ({1000 * times[-1]:.0f}) | {max(lags):.1f} s "
        f"| {(peak - before) / 1e6:.0f} MB | {busy:.1f} s |"
    )
    return not lost and not failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--participants", type=int, default=300)
    participants = parser.parse_args().participants
    print(
        "| Use | Lost | Failed | All in after | Requests | 95% within (worst) | Tally behind | Growth | Server's CPU |"
    )
    print("|---" * 9 + "|")
    with Server() as server, chromium() as browser:
        host = Visitor(browser, server.url.replace("127.0.0.1", NETWORK_NAME)).open("Invite people", _INSTANCE)
        is_whole = measure(server, host.click("Invite people"), "Collect values", participants)
        host.click("New round").click("Beat the solver").settle().click("Begin the round")
        is_whole &= measure(server, host, "Beat the solver", participants)
    sys.exit(not is_whole)


if __name__ == "__main__":
    main()
