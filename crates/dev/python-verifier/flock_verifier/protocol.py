"""The proof of one relation: steps 0 to 5 of "Verification" in docs/protocol.md."""

from collections.abc import Sequence
from dataclasses import dataclass

from .circuit import Circuit
from .encoding import ceil_log, integer, require, u64
from .field import ALPHA, GAMMA, dot, eq_table, inverse, lagrange, mul, power, select, total
from .opening import Claim, RingSwitch, ligerito
from .parameters import PROFILES, Parameters, choose
from .rules import Rule, Term
from .transcript import Transcript, next_claim


@dataclass(frozen=True)
class Relation:
    circuit: Circuit
    instances: int
    rules: list[Rule]

    def port(self, term: Term) -> int:
        return term.port + (self.circuit.first_output_port if term.output else 0)


def verify_relation(
    relation: Relation, profile: str, commit_hash: str, context: bytes, proof: bytes
) -> None:
    parameters = choose(PROFILES[profile], relation.instances, len(relation.circuit.cells))
    transcript = Transcript(proof, commit_hash)
    bind(transcript, parameters.description(commit_hash), relation, context)
    root = transcript.receive(32)
    glue = Glue(transcript, relation) if relation.rules else None
    zero = zerocheck(transcript, parameters, glue)
    v_p = glue.last_check(transcript, zero.s_inst) if glue else 0
    claims = lincheck(transcript, parameters, relation, zero, v_p, glue.ports if glue else None)
    ligerito(transcript, parameters, root, RingSwitch(transcript, parameters, claims))
    transcript.proof.finish()


def bind(transcript: Transcript, description: bytes, relation: Relation, context: bytes) -> None:
    transcript.absorb(b"flock 1")
    transcript.absorb(description)
    transcript.absorb(relation.circuit.digest)
    transcript.absorb(u64(relation.instances, len(relation.rules)))
    for rule in relation.rules:
        shape = [rule.width, len(rule.values), int(rule.value_for_each)]
        for term in rule.terms:
            if term.step is None:
                shape += [relation.port(term), 1, *term.instances]
            else:
                shape += [relation.port(term), 0, term.instances[0], term.step]
        transcript.absorb(u64(*shape))
        transcript.absorb(b"".join(rule.values) if rule.value_for_each else rule.values[0])
    transcript.absorb(context)


class Glue:
    """Steps 2 and 4. Each challenge is kept as its table of `eq`."""

    def __init__(self, transcript: Transcript, relation: Relation) -> None:
        def challenge(size: int) -> list[int]:
            return eq_table(transcript.draws(ceil_log(size)))

        self.relation = relation
        rules, circuit = relation.rules, relation.circuit
        self.tau = challenge(max(len(rule.values) for rule in rules))
        self.beta = challenge(max(rule.width for rule in rules))
        self.kappa = challenge(len(rules))
        claim = dot(
            self.kappa,
            (dot(self.tau, (select(self.beta, integer(v)) for v in rule.values)) for rule in rules),
        )
        p = max(7, ceil_log(circuit.first_output_port + len(circuit.outputs)))
        self.claim, rho = transcript.product_rounds(claim, [0] * p)
        self.ports = eq_table(rho)

    def last_check(self, transcript: Transcript, s_inst: list[int]) -> int:
        [v_p] = transcript.elements(1)
        at_instance = eq_table(s_inst)

        def weight(width: int, term: Term) -> int:
            port = self.relation.port(term)
            bits = dot(self.beta, self.ports[port : port + width])
            return mul(bits, dot(self.tau, (at_instance[i] for i in term.instances)))

        rules = (total(weight(rule.width, t) for t in rule.terms) for rule in self.relation.rules)
        require(self.claim == mul(v_p, dot(self.kappa, rules)), "the glue fails")
        return v_p


@dataclass(frozen=True)
class Zerocheck:
    r_inst: list[int]
    r_pos: list[int]
    s_inst: list[int]
    s_pos: list[int]
    l_64: list[int]
    v_a: int
    v_b: int
    v_z: int


def zerocheck(transcript: Transcript, parameters: Parameters, glue: Glue | None) -> Zerocheck:
    def pins(base: int, count: int) -> list[int]:
        return [mul(u, inverse(1 ^ u)) for u in (power(base, 2**i) for i in range(count))]

    k = parameters.k
    d = transcript.draws(k + parameters.w - 6)
    r_inst = d[:6] + pins(ALPHA, 3) + d[6 : k - 3]
    r_pos = pins(GAMMA, 4) + d[k - 3 :]

    y = transcript.elements(128)
    lam = transcript.draw()
    l_64 = lagrange(64, lam)
    claim = dot(lagrange(128, lam), y)

    s = []
    for i, r in enumerate(r_pos[:3] + r_inst + r_pos[3:]):
        c1, c2 = transcript.elements(2)
        message = transcript.elements(2) if glue and 3 <= i < 3 + k else None
        x = transcript.draw()
        claim ^= mul(r, c1 ^ c2) ^ mul(x, c1 ^ mul(x, c2))
        if glue and message:
            glue.claim = next_claim(glue.claim, message, x)
        s.append(x)

    v_a, v_b = transcript.elements(2)
    require(claim == mul(v_a, v_b), "the zerocheck fails")
    return Zerocheck(r_inst, r_pos, s[3 : 3 + k], s[:3] + s[3 + k :], l_64, v_a, v_b, dot(l_64, y))


def lincheck(
    transcript: Transcript,
    parameters: Parameters,
    relation: Relation,
    zero: Zerocheck,
    v_p: int,
    ports: Sequence[int] | None,
) -> list[Claim]:
    circuit = relation.circuit
    mu1, mu2 = transcript.draws(2)

    weights = [0] * (2 + circuit.inputs + len(circuit.gates))
    positions = eq_table(zero.s_pos)
    for c, (a, b, _) in enumerate(circuit.cells):
        e = mul(positions[c // 64], zero.l_64[c % 64])
        weights[a] ^= e
        weights[b] ^= mul(mu1, e)
    if ports:
        inputs = enumerate(range(2, 2 + circuit.inputs))
        for port, wire in (*inputs, *enumerate(circuit.outputs, circuit.first_output_port)):
            weights[wire] ^= mul(mu2, ports[port])
    for wire in reversed(range(2 + circuit.inputs, len(weights))):
        a, b, is_and = circuit.gates[wire - 2 - circuit.inputs]
        if not is_and:
            weights[a] ^= weights[wire]
            weights[b] ^= weights[wire]
    eta = [weights[z] for _, _, z in circuit.cells]

    present = total(eq_table(zero.s_inst)[: relation.instances])
    claim = zero.v_a ^ mul(mu1, zero.v_b) ^ mul(mu2, v_p) ^ mul(weights[1], present)
    claim, t = transcript.product_rounds(claim, [0] * parameters.w)

    u, u_z = transcript.elements(128), transcript.elements(128)
    words = (dot(eta[c : c + 128], u) for c in range(0, len(eta), 128))
    require(claim == dot(eq_table(t), words), "the lincheck fails")
    halves = dot(zero.l_64, u_z[:64]), dot(zero.l_64, u_z[64:])
    require(zero.v_z == dot(eq_table(zero.r_pos[:1]), halves), "the claim on the cells fails")
    return [Claim(zero.s_inst, t, u), Claim(zero.r_inst, zero.r_pos[1:], u_z)]
