"""The writer and the checker, end to end."""

import ast
import hashlib
import json
import random
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fptas.cli.main
import oracle
import verify.certificate
import verify.cli
from fptas.model.errors import InputError, LimitError
from fptas.model.job import Job
from fptas.model.problem import make_problem
from fptas.solving.certificate import certificate_json
from fptas.solving.count import count_problem
from fptas.solving.options import make_options
from verify.certificate.check import check
from verify.certificate.document import RejectedError, parse
from verify.certificate.knapsack import Knapsack, positive_form
from verify.certificate.proofs import Sum
from verify.certificate.series import enclose
from verify.certificate.wording import statement

WEIGHTS = random.Random(0).sample(range(1, 2**40), 300)
TOTAL = sum(WEIGHTS)
PROBLEM = make_problem(WEIGHTS, TOTAL // 3)


def certified(problem, eps="1e-3", job=None):
    count = count_problem(problem, make_options(eps, "fourier"), job or Job())
    return count, json.loads(certificate_json(problem, count))


def checked(problem, body):
    return check(problem, parse(json.dumps(body).encode()))


def resealed(body, **changes):
    """An edit by someone who also recomputes the checksum."""
    body = {name: value for name, value in body.items() if name != "checksum"}
    for name, value in changes.items():
        if name in body:
            body[name] = value
        else:
            body["proof"] = body["proof"] | {name: value}
    text = json.dumps(body, sort_keys=True, separators=(",", ":"))
    return body | {"checksum": hashlib.sha256(text.encode()).hexdigest()}


@pytest.fixture(scope="module")
def body():
    return certified(PROBLEM)[1]


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(-9, 20), st.integers(0, 3)), max_size=6),
    st.sampled_from([1, 6]),
    st.integers(-10, 60),
    st.sampled_from(["le", "lt", "ge", "gt", "eq"]) | st.integers(-1, 30),
    st.sampled_from(["5", "0.05"]),
)
def test_any_problem_is_checked_to_bounds_that_hold(items, factor, capacity, sense, eps):
    weights, bounds = [factor * w for w, _ in items], [u for _, u in items]
    if isinstance(sense, int):
        capacity, sense = (capacity, capacity + sense), "le"
    problem = make_problem(weights, capacity, bounds=bounds, sense=sense)
    count, body = certified(problem, eps)
    lower, upper = checked(problem, body)
    true = oracle.enumerate_count(weights, *problem.interval(), bounds)
    assert count.lower <= lower <= true <= upper <= count.upper


@settings(max_examples=60)
@given(st.lists(st.integers(1, 30), min_size=1, max_size=12), st.data())
def test_the_checker_is_sound_for_bad_parameters(weights, data):
    capacity, lattice = data.draw(st.integers(0, sum(weights))), data.draw(st.booleans())
    cutoff, rate = data.draw(st.integers(1, 60)), 2 ** data.draw(st.floats(-2, 6))
    period = 2 * cutoff + 1 if lattice else data.draw(st.integers(1, 400))
    survivors = (range(1, data.draw(st.integers(1, cutoff)) + 1),)
    decay = data.draw(st.floats(0.01, 2))
    proof = Sum(lattice, period, rate, rate / 3, rate * 2, cutoff, decay, survivors)
    try:
        lower, upper = enclose(positive_form(make_problem(weights, capacity))[0], proof)
    except RejectedError:
        assume(False)
    assert lower <= oracle.count(weights, capacity) <= upper


SMALL = [w % 500 + 1 for w in WEIGHTS]
KINDS = {
    "upper half": (make_problem(WEIGHTS, TOTAL * 5 // 9), "1e-3", "band-limited"),
    "upper tail": (make_problem(WEIGHTS, TOTAL * 3 // 4, sense="ge"), "1e-2", "band-limited"),
    "decimals": (make_problem([w / 7e9 - 50 for w in WEIGHTS], 3000.5), "1e-2", "band-limited"),
    "bounds": (make_problem(SMALL[:9], 10**14, bounds=[10**12] * 9), "1e-6", "band-limited"),
    "vast bounds": (make_problem(SMALL[:9], 10**352, bounds=[10**350] * 9), "1e-6", "band-limited"),
    "unbounded": (make_problem(SMALL[:20], 10**6, bounds=[None] * 20), "1e-3", "band-limited"),
    "falling": (
        make_problem([-3, -5, 4], -900, bounds=[None, None, 2], sense="ge"),
        "1e-9",
        "lattice",
    ),
    "equation": (make_problem(SMALL, 50_000, sense="eq"), "1e-6", "lattice"),
    "past doubles": (make_problem(SMALL, 30_000), "1e-25", "lattice"),
    "long range": (
        make_problem([w << 30 | 1 for w in WEIGHTS], (TOTAL * 45 // 100 << 30, TOTAL << 29)),
        "1e-2",
        "difference",
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_proof_is_accepted_and_cannot_claim_more(kind):
    problem, eps, form = KINDS[kind]
    count, body = certified(problem, eps)
    assert body["proof"]["form"] == form
    lower, upper = checked(problem, body)
    assert count.lower <= lower <= upper <= count.upper
    with pytest.raises(RejectedError):
        checked(problem, resealed(body, lower=str(lower + 1)))
    with pytest.raises(RejectedError):
        checked(problem, resealed(body, upper=str(upper - 1)))


def test_any_edit_breaks_the_checksum(body):
    edits = [{name: "1"} for name in ("instance", "eps", "lower", "upper", "checksum")]
    edits += [{"proof": body["proof"] | {name: 1}} for name in body["proof"]]
    for edit in edits:
        with pytest.raises(RejectedError, match="altered"):
            checked(PROBLEM, body | edit)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"survivors": [[1, 1]]}, "not proven negligible"),
        ({"survivors": []}, "not proven negligible"),
        ({"decay": 15_000}, "not proven negligible"),
        ({"decay": 1.0}, "does not follow"),
        ({"cutoff": 100}, "does not follow"),
        ({"steeper": 1e6}, "does not follow"),
        ({"period": "1" + "0" * 9000}, "not proven negligible"),
        ({"period": "1", "steeper": 1e18}, "too short"),
        ({"eps": "1/1000000"}, "do not satisfy"),
        ({"proof": None}, "lacks the Fourier sum"),
        ({"proof": {"form": "difference", "high": None, "low": None}}, "lacks the Fourier sum"),
    ],
)
def test_a_resealed_false_proof_is_rejected(body, change, reason):
    with pytest.raises(RejectedError, match=reason):
        checked(PROBLEM, resealed(body, **change))


@pytest.mark.parametrize(
    "other",
    [
        make_problem(WEIGHTS, TOTAL // 3 + 1),
        make_problem(WEIGHTS, TOTAL // 3, sense="lt"),
        make_problem([WEIGHTS[0] + 1, *WEIGHTS[1:]], TOTAL // 3),
        make_problem(WEIGHTS, TOTAL // 3, bounds=[2] + [1] * 299),
    ],
)
def test_another_instance_is_rejected(body, other):
    with pytest.raises(RejectedError, match="another instance"):
        checked(other, body)


def test_a_proof_moved_to_another_instance_is_rejected(body):
    other = make_problem(WEIGHTS, TOTAL // 3 + TOTAL // 1000)
    with pytest.raises(RejectedError, match="does not follow"):
        checked(other, resealed(body, instance=certified(other)[1]["instance"]))


@pytest.mark.parametrize(
    "change",
    [
        {"version": 3},
        {"version": True},
        {"format": "other"},
        {"instance": ["0" * 64]},
        {"instance": "abc"},
        {"eps": "1/0"},
        {"lower": 5},
        {"upper": "-5"},
        {"proof": []},
        {"extra": 1},
        {"form": ["lattice"]},
        {"form": "lattice"},
        {"period": "0"},
        {"period": "9" * 100_001},
        {"rate": float("nan")},
        {"rate": 10**400},
        {"flatter": 1e9},
        {"decay": 1e9},
        {"cutoff": 2**60},
        {"survivors": [[3, 2]]},
        {"survivors": [[1, 4], [4, 5]]},
        {"survivors": [1]},
    ],
)
def test_a_malformed_field_is_named(body, change):
    with pytest.raises(InputError, match=f"{next(iter(change))}|period|flatter"):
        checked(PROBLEM, resealed(body, **change))


@pytest.mark.parametrize("data", [b"", b"\xff\x00\xfe", b"[1]", b"[" * 10**5, b'{"a":1,"a":2}'])
def test_other_files_are_refused(data):
    with pytest.raises(InputError, match="not a certificate"):
        parse(data)


@pytest.mark.parametrize("survivors", [[[1, 2**52]], [[1, 30]]])
def test_absurd_work_is_refused(body, survivors):
    with pytest.raises(LimitError, match="too many"):
        checked(PROBLEM, resealed(body, cutoff=2**52, survivors=survivors))


def test_absurd_precision_is_refused_even_without_survivors():
    knapsack = Knapsack(Counter((weight, 1) for weight in range(1, 600_000)), 0, 10**10)
    with pytest.raises(LimitError, match="too many to evaluate at 21,897 bits"):
        enclose(knapsack, Sum(False, 10**11, 2.0, 1.0, 3.0, 0, 15_000.0, ()))


def test_the_writer_refuses_what_it_cannot_prove():
    problem = make_problem([3, 5, 7, 9], 11)
    with pytest.raises(InputError, match="only the Fourier method"):
        certificate_json(problem, count_problem(problem, make_options(0.1, "exact"), Job()))
    with pytest.raises(InputError, match="unbounded"):
        certified(make_problem([2, -4], 1, bounds=[None, None], sense="eq"))


def test_the_commands(tmp_path, capsys):
    source, out = tmp_path / "weights.txt", tmp_path / "proof.json"
    source.write_text("\n".join(map(str, SMALL)))
    between = ["--between", "30000,31000"]
    assert fptas.cli.main.main(["count", str(source), *between, "--certificate", str(out)]) == 0
    assert out.stat().st_size < 1000
    capsys.readouterr()
    command = ["certificate", str(source), str(out)]
    assert verify.cli.main([*command, *between, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert int(result["lower"]) <= oracle.count(SMALL, 31_000, low=30_000) <= int(result["upper"])
    assert verify.cli.main([*command, "--capacity", "31000"]) == 1
    assert verify.cli.main(command) == 2
    assert verify.cli.main(["certificate", str(source), str(tmp_path), *between]) == 2


def test_long_bounds_are_rounded_outwards():
    assert statement(10**50 - 1, 10**50 - 1) == (
        "9.99999999999999e49 ≤ count ≤ 1.000000000000000e50"
    )


def test_the_checker_imports_none_of_the_solver():
    allowed = {"fptas.suite.precision", "fptas.suite.problems"}
    modules = set()
    for path in Path(verify.certificate.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                modules.add(node.module)
            elif isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
    ours = {name for name in modules if name.startswith(("fptas", "oracle", "verify"))}
    assert {name for name in ours if not name.startswith("verify.certificate")} == allowed


@pytest.mark.parametrize("written", ["1.5", "1.500", "3/2"])
def test_the_digest_is_that_of_the_documented_text(written):
    _, body = certified(make_problem([written, 2], 10))
    assert body["instance"] == hashlib.sha256(b"le a/1\n2\n3 1\n4 1\n").hexdigest()
