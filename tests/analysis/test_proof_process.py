import core
from core.analysis.proof import process, prover
from core.analysis.proof.prover import prove_result

START = "from core.analysis.proof import worker"


def refusal_of(monkeypatch, script):
    monkeypatch.setattr(process, "START", f"{script}\nworker.main()")
    monkeypatch.setattr(prover._Prover, "_open_portfolio", lambda _: None)
    result = core.solve(core.load("three-bar-truss"), seed=1)
    proof = prove_result(result)
    assert result.design.feasible and proof.status == "unavailable"
    return proof.reason


def test_without_pyscipopt_the_proof_says_so_plainly(monkeypatch):
    reason = refusal_of(monkeypatch, f"import sys; sys.modules['pyscipopt'] = None; {START}")
    assert "needs the package PySCIPOpt, which is not installed" in reason


def test_libraries_load_with_no_read_pending_on_standard_input(monkeypatch):
    look = "worker.attempt = lambda *a: a[-1](refusal=f'read {os.read(0, 1)}', done=True)"
    assert refusal_of(monkeypatch, f"import os; {START}; {look}") == "read b''"
