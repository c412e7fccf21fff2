"""The proof of one system: "Verification" in docs/protocol-2.md, and "The opening" in
docs/zero-knowledge.md."""

from ..encoding import ceil_log
from .contents import Contents, Listed
from .hidden import Clear, Form, Masked
from .ligerito import verify_rest
from .packing import pack
from .parameters import PROFILES, description, plan
from .reduction import Claim, reduce
from .switch import Switch
from .system import System
from .transcript import Proof, Transcript
from .values import ONE, ZERO, Value, Words, dot, eq_at, eq_table, line, total


def _used_entries(system: System, lanes: int) -> int:
    """`U`: the entries at the start of `mask`."""
    used, glue = 2 + 2 * ceil_log(lanes), int(bool(system.glue))
    for part in system.parts:
        used += 2 * part.cube.k + 4 * part.cube.w + 20 + glue * (2 * part.p + 2 * part.cube.k + 2)
    if system.flows:
        used += 2 + (system.blocks[0] + 1) * (system.blocks[0] + 7)
    return used - glue


class Protocol:
    """All that follows from a system and a configuration."""

    def __init__(self, system: System, profile: str, commit_hash: str, hides: bool) -> None:
        self.system, self.profile = system, PROFILES[profile]
        self.commit_hash, self.hides = commit_hash, hides
        m = 9
        while True:
            packing = pack(self.profile.most_lanes, [part.cube for part in system.parts], m)
            levels = plan(self.profile, packing, hides)
            masks = _used_entries(system, packing.lanes) + 128 * len(system.parts)
            if levels and (not hides or masks <= 2**packing.m):
                break
            m = packing.m + 1
        self.packing, self.levels = packing, levels

    def shape(self, name: str | None = None) -> bytes:
        text = description(self.profile, self.commit_hash, self.packing, self.levels)
        name = name or ("flock 2 zk" if self.hides else "flock 2")
        return self.system.shape(name, text, self.profile.bits)

    def verify(self, context: bytes, proof: bytes) -> None:
        transcript = Proof(self.shape(), self.profile.bits, proof)
        transcript.absorb(self.system.contents(context))
        self.run(Listed(self.system), transcript)
        transcript.reader.finish()

    def run(self, contents: Contents, transcript: Transcript) -> None:
        """Steps 1 to 6, on any machine."""
        root = transcript.receive(2)
        if self.hides:
            masked = Masked(transcript, self.levels[0].list_size)
            self._open_masked(root, reduce(self.system, contents, masked), masked)
        else:
            clear = Clear(transcript, self.levels[0].list_size)
            self.open(root, reduce(self.system, contents, clear), clear)

    def open(self, root: Words, claims: list[Claim], machine: Clear) -> None:
        first, switch = self.levels[0], Switch(self.packing, claims, machine)
        claim, folds = machine.transcript.product_rounds(
            switch.claim(), first.bad_folds, first.folds
        )
        on_lanes = eq_table(folds)[: first.lanes]

        def weight(x: Words) -> Value:
            return switch.weight(x, folds)

        verify_rest(
            machine.transcript, self.commit_hash, self.levels, root, on_lanes, claim, weight
        )

    def _open_masked(self, root: Words, claims: list[Claim], machine: Masked) -> None:
        first, switch = self.levels[0], Switch(self.packing, claims, machine)
        transcript, slices = machine.transcript, machine.unknown()
        claim, folds = machine.product_rounds(
            slices + Form(switch.claim()), first.folds, first.bad_folds
        )

        s, *hs = machine.receive(1 + len(machine.products))
        [chi] = transcript.draw(first.bad_folds)
        shown = transcript.receive(len(hs))
        for (a, b, z, r), h, a_hat in zip(machine.products, hs, shown, strict=True):
            machine.require_zero(a + r * chi + Form(a_hat), "shown factor")
            machine.require_zero(b * a_hat + z + h * chi, "product")
        assert len(machine.entries) == _used_entries(self.system, first.lanes)

        [psi], equations = machine.draw(len(machine.equations)), Form(ZERO)
        for equation in machine.equations:
            equations = (equation + equations) * psi
        claim += s * chi + equations
        coefficients = claim.coefficients()
        on_entries = [coefficients[entry.node] for entry in machine.entries]

        base, [fold] = transcript.product_rounds(claim.constant, first.bad_folds, 1)
        on_lanes = [weight * (fold + ONE) for weight in eq_table(folds)[: first.lanes]]
        on_lanes += [fold, (fold + ONE) * chi]

        def weight(x: Words) -> Value:
            low, last = ceil_log(len(on_entries)), 2 ** (first.len - 7) - 1
            on_pads = dot(on_entries, eq_table(x[:low])) * eq_at(x[low:], 0)
            on_witness = switch.weight(x, folds)
            on_slices = total(
                eq_at(x[7:], last - part) * switch.slice_weight(part, shift, x[:7])
                for part, shift in enumerate(machine.shifts)
            )
            return line(fold, on_witness, on_pads + coefficients[slices.node] * on_slices)

        verify_rest(transcript, self.commit_hash, self.levels, root, on_lanes, base, weight)
