"""Estimates what an aarch64 program would cost on an Apple core, without one.

    python3 xtask/neon_estimate.py PROGRAM [ARGUMENT...]

The program runs under qemu-aarch64, which logs every basic block that it executes. Each block is
then priced twice: by counting its instructions against the ports of an M-series performance core,
and by llvm-mca's Apple model. Both take every load as a first-level hit and every branch as
predicted, so they are estimates and not measurements.
"""

import argparse
import os
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, fields

# qemu lists each block after "IN:" when it translates it, and prints a line
# "Trace 0: 0x... [flags/address/...]" each time it runs. This prints address, length and runs.
COUNT_BLOCKS = """
    /^Trace/ { runs[$2]++; next }
    /^IN:/ { first = ""; next }
    /^0x/ && first == "" { first = substr($0, 3, index($0, ":") - 3); size[first] = 0 }
    /^0x/ { size[first]++ }
    END { for (pc in runs) { bare = pc; sub(/^0+/, "", bare); print pc, size[bare], runs[pc] } }
"""
BRANCH = re.compile(r"(b|bl|br|blr|ret|cbn?z|tbn?z|svc|b\.\w+)\s")
VECTOR_REGISTER = re.compile(r"\b[vq]\d")
# Where qemu loads a position-independent program, given no other request.
LOAD_ADDRESS = re.compile(r"start_code\s+(0x[0-9a-f]+)")


@dataclass
class Cost:
    """Executed instructions by kind, and the two cycle estimates."""

    instructions: float = 0
    vector: float = 0
    loads: float = 0
    stores: float = 0
    spills: float = 0
    port_cycles: float = 0
    mca_cycles: float = 0

    def add(self, other: "Cost", times: float = 1) -> None:
        for field in fields(self):
            total = getattr(self, field.name) + times * getattr(other, field.name)
            setattr(self, field.name, total)


def output(command: list[str], text: str | None = None) -> str:
    return subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout


def executed_blocks(command: list[str]) -> list[tuple[int, int, int]]:
    """Each block's address in the program's file, its instructions, and how often it ran."""
    qemu = ["qemu-aarch64", "-cpu", "max"]
    layout = subprocess.run(
        [*qemu, "-d", "page", command[0], "--help"], capture_output=True, check=False
    )
    base = LOAD_ADDRESS.search(layout.stderr.decode())
    if base is None:
        sys.exit(f"cannot run {command[0]} under qemu-aarch64")
    log, writer = os.pipe()
    logged = [*qemu, "-d", "in_asm,exec,nochain", "-D", f"/dev/fd/{writer}", *command]
    with subprocess.Popen(logged, pass_fds=[writer], stdout=sys.stderr):
        os.close(writer)
        counts = subprocess.check_output(["awk", "-F/", COUNT_BLOCKS], stdin=log, text=True)
    lines = (line.split() for line in counts.splitlines())
    return [(int(pc, 16) - int(base[1], 16), int(size), int(runs)) for pc, size, runs in lines]


def disassemble(program: str) -> dict[int, tuple[str, str]]:
    """Each instruction's function and text, by address."""
    code, function = {}, ""
    for line in output(
        ["llvm-objdump-19", "-dC", "--no-show-raw-insn", "--mattr=+all", program]
    ).splitlines():
        if header := re.fullmatch(r"[0-9a-f]+ <(.*)>:", line):
            function = re.sub(r"flock_\w+::simd::\w+::Neon|flock_|closure#", "", header[1])
        elif instruction := re.match(r"\s+([0-9a-f]+):\s+([^<]*)", line):
            code[int(instruction[1], 16)] = (function, instruction[2].split("//")[0] + " ")
    return code


def price(block: list[str]) -> Cost:
    """Eight instructions a cycle, of which four vector operations, three loads and two stores."""
    cost = Cost(instructions=len(block))
    for text in block:
        is_vector = bool(VECTOR_REGISTER.search(text))
        accesses = 2 if is_vector and text.startswith(("ldp", "stp")) else 1
        if text.startswith(("ld", "prfm")):
            cost.loads += accesses
        elif text.startswith("st"):
            cost.stores += accesses
        elif is_vector and not re.match(r"mov\s+v\d+\.16b, v", text):
            cost.vector += 1
        cost.spills += accesses if is_vector and "[sp" in text else 0
    cost.port_cycles = max(cost.instructions / 8, cost.vector / 4, cost.loads / 3, cost.stores / 2)
    return cost


def mca_cycles(block: list[str]) -> float:
    plain = "\n".join(
        text for text in block if not BRANCH.match(text) and not text.startswith("adr")
    )
    report = output(
        ["llvm-mca-19", "-mtriple=aarch64", "-mcpu=apple-m4", "-iterations=1"], plain + "\nnop\n"
    )
    throughput = re.search(r"Block RThroughput: ([\d.]+)", report)
    return float(throughput[1]) if throughput else 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--per", type=float, default=1, help="divide every figure by this")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    code = disassemble(arguments.command[0])
    blocks = [block for block in executed_blocks(arguments.command) if block[0] in code]

    by_function: defaultdict[str, Cost] = defaultdict(Cost)
    executed = sum(size * runs for _, size, runs in blocks)
    for start, size, runs in blocks:
        block = [code[start + 4 * i][1] for i in range(size)]
        cost = price(block)
        # Blocks that hardly run are not worth a call of llvm-mca.
        is_hot = runs * size > executed / 5000
        cost.mca_cycles = mca_cycles(block) if is_hot else cost.port_cycles
        for name in (code[start][0], "total"):
            by_function[name].add(cost, runs / arguments.per)

    print("".join(f"{field.name:>13}" for field in fields(Cost)), " function")
    for name, cost in sorted(by_function.items(), key=lambda item: -item[1].port_cycles)[:30]:
        figures = "".join(f"{getattr(cost, field.name):13.1f}" for field in fields(Cost))
        print(figures, "", re.sub(r".*?::enter::", "", name)[:140])


if __name__ == "__main__":
    main()
