"""Measures mlx serve beside MLflow's server, or soaks it. Each load has a count and a deadline."""

import os
import re
import shutil
import signal
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from measure import stop_server

HOST = "127.0.0.1"
CONNECTIONS = 8
SECONDS = 5
MOST_REQUESTS = 400_000
DEADLINE = 120

MLX = "mlx serve -q -m live.mlx --port {port}"
PEER = (
    f"env OMP_NUM_THREADS=1 mlflow models serve -m peer --env-manager local --host {HOST}"
    f" --port {{port}} --workers {len(os.sched_getaffinity(0))}"
)


@dataclass(frozen=True)
class Server:
    pid: int
    port: int
    seconds_to_answer: float

    def megabytes(self) -> float:
        """What its processes hold, with the pages that they share counted once."""
        group = subprocess.check_output(["pgrep", "-g", str(self.pid)], text=True).split()
        rollups = "".join(Path("/proc", pid, "smaps_rollup").read_text() for pid in group)
        return sum(map(int, re.findall(r"^Pss:\s+(\d+)", rollups, re.M))) / 1024


def ask(connection: socket.socket, body: bytes) -> None:
    """Sends a request and reads its answer, with less delay than an HTTP library would add."""
    connection.sendall(
        b"POST /invocations HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
        b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
    )
    reply = b""
    while not reply.rstrip().endswith(b"}"):
        reply += (more := connection.recv(4096))
        if not more:
            raise ConnectionError("the server closed the connection")
    if b'"predictions"' not in reply:
        raise SystemExit(f"no answer: {reply!r}")


@contextmanager
def serving(command: str) -> Iterator[Server]:
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    start = time.perf_counter()
    with open("server.log", "a") as log:
        process = subprocess.Popen(
            command.format(port=port).split(), stdout=log, stderr=log, start_new_session=True
        )
    try:
        while True:
            try:
                with socket.create_connection((HOST, port), DEADLINE) as connection:
                    ask(connection, Path("good.json").read_bytes())
                break
            except ConnectionError:
                if process.poll() is not None or time.perf_counter() - start > DEADLINE:
                    raise SystemExit(f"did not start: {command}; see {Path.cwd()}/server.log")
                time.sleep(0.005)
        yield Server(process.pid, port, time.perf_counter() - start)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)
        process.wait(DEADLINE)


def load(
    server: Server, requests: int, body: str = "good.json", connections: int = CONNECTIONS
) -> float:
    """The requests a second, sent as fast as they are answered. Each must get its due status."""
    report = subprocess.check_output(
        f"h2load --h1 -n {requests} -c {connections} -d {body} -H Content-Type:application/json"
        f" http://{HOST}:{server.port}/invocations".split(),
        text=True,
        timeout=DEADLINE,
    )
    if f" {requests} {'2xx' if body == 'good.json' else '4xx'}" not in report:
        raise SystemExit(report)
    return float(re.findall(r"([\d.]+) req/s", report)[0])


def best_rate(server: Server) -> float:
    """The best of five loads of a few seconds, after a short one that tells how many to send."""
    rates = [load(server, 1000)]
    for _ in range(5):
        rates.append(load(server, min(MOST_REQUESTS, int(rates[-1] * SECONDS))))
    return max(rates[1:])


def p99(server: Server, rate: float) -> float:
    """In milliseconds at a steady rate, from when each request was due, however late it left."""
    body = Path("good.json").read_bytes()
    start = time.perf_counter() + 0.2

    def client(first: int) -> list[float]:
        waits = []
        with socket.create_connection((HOST, server.port), DEADLINE) as connection:
            for request in range(first, int(rate * 3 * SECONDS), CONNECTIONS):
                due = start + request / rate
                time.sleep(max(0, due - time.perf_counter()))
                ask(connection, body)
                waits.append(time.perf_counter() - due)
                if waits[-1] > DEADLINE:
                    raise SystemExit("the server fell behind")
        return waits

    with ThreadPoolExecutor(CONNECTIONS) as clients:
        waits = sum(clients.map(client, range(CONNECTIONS)), [])
    return 1000 * statistics.quantiles(waits, n=100)[98]


def compare() -> None:
    results: list[list[float]] = []
    for command in PEER, MLX:
        starts = []
        for _ in range(2):
            with serving(command) as server:
                starts.append(server.seconds_to_answer)
        with serving(command) as server:
            start = statistics.median([*starts, server.seconds_to_answer])
            rate = best_rate(server)
            half = (results[0][0] if results else rate) / 2
            results.append([rate, p99(server, half), start, server.megabytes()])
    print("| measure | mlx | MLflow | ratio |\n| --- | --: | --: | --: |")
    measures = [
        (f"single-row requests a second, on {CONNECTIONS} connections", 0),
        ("99th percentile of latency at half of MLflow's rate, ms", 2),
        ("from start to the first answer, s", 2),
        ("resident memory after the load, MB", 0),
    ]
    for (measure, digits), peer, own in zip(measures, *results):
        print(f"| {measure} | {own:,.{digits}f} | {peer:,.{digits}f} | {own / peer:.3g} |")


def sample(pid: int) -> list[int]:
    """The heap after a full collection and the resident memory in MB, threads and open files."""
    subprocess.check_output(["jcmd", str(pid), "GC.run"])
    heap = subprocess.check_output(["jcmd", str(pid), "GC.heap_info"], text=True)
    process = Path("/proc", str(pid))
    return [
        sum(map(int, re.findall(r"total \d+K, used (\d+)K", heap))) // 1024,
        int(re.findall(r"VmRSS:\s+(\d+)", (process / "status").read_text())[0]) // 1024,
        len(list((process / "task").iterdir())),
        len(list((process / "fd").iterdir())),
    ]


def soak(requests: int) -> None:
    """A hundred rounds, each with a new model, a rotated log, and a tenth of bad requests."""
    Path("bad.json").write_text('{"dataframe_records": [{"x0": ')
    names = ["heap, MB", "resident, MB", "threads", "open files"]
    print(f"| requests | {' | '.join(names)} |\n|" + " --: |" * 5)
    samples = []
    with serving(MLX + " --log requests.jsonl") as server:
        for done in range(1, 101):
            shutil.copy(f"{done % 2}.mlx", "next.mlx")
            os.replace("next.mlx", "live.mlx")
            Path("requests.jsonl").unlink(missing_ok=True)
            load(server, requests // 1000, "bad.json", connections=requests // 10_000)
            load(server, requests // 100 - requests // 1000)
            if done % 10 == 0:
                samples.append(sample(server.pid))
                print(f"| {requests * done // 100:,} |", *(f"{n} |" for n in samples[-1]))
    # The first half is the warm-up, in which the compiler's code fills.
    grown = [name for name, half, end in zip(names, samples[4], samples[9]) if end > half * 1.1 + 2]
    if grown:
        raise SystemExit(f"grew in the second half: {'; '.join(grown)}")
    print("flat: nothing grew by more than a tenth, plus 2, in the second half")


def main() -> None:
    subprocess.run([sys.executable, Path(__file__).parent / "peers/mlflow_model.py"], check=True)
    Path("good.json").write_text(f'{{"dataframe_records": {Path("row.json").read_text()}}}')
    for seed in 0, 1:
        train = f"mlx train -q rows.csv --target y --trees 100 --depth 6 --seed {seed}"
        subprocess.run([*train.split(), "-o", f"{seed}.mlx"], check=True)
    stop_server()
    shutil.copy("0.mlx", "live.mlx")
    if sys.argv[1:2] == ["soak"]:
        soak(int(sys.argv[2]) if sys.argv[2:] else 1_000_000)
    else:
        compare()


if __name__ == "__main__":
    main()
