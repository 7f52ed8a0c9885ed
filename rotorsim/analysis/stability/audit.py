"""What the two parts of API 684's audit share: their keys, and the machines that they can be made of."""

import math

from rotorsim.dynamics.reduction_options import Detail
from rotorsim.inputs.schema import KeyProblem
from rotorsim.model.audit_keys import MAX_MODES, AuditKeys
from rotorsim.model.spec import Spec
from rotorsim.support.errors import suggestion

# Twice the most modes that a map can have, which keeps the last of those accurate.
DETAIL = Detail(15, 2 * MAX_MODES, math.inf)


def audit_keys(spec: Spec) -> AuditKeys:
    return spec.audit or AuditKeys.model_construct()


def why_no_audit(spec: Spec) -> str | None:
    if spec.dimensionless:
        return "a [dimensionless] model has no audit"
    return None if spec.bearing else "a rotor with no bearings has no audit"


def audited_spool(spec: Spec) -> int:
    """Its index. Raises KeyProblem if the machine cannot be audited as its keys ask."""
    if reason := why_no_audit(spec):
        raise KeyProblem("audit", f"{reason}.")
    assert spec.rotor is not None
    keys, ratios = audit_keys(spec), spec.rotor.speed_ratios
    if keys.spool not in ratios:
        raise KeyProblem("audit.spool", f"there is no spool '{keys.spool}'. {suggestion(keys.spool, ratios)}")
    if not ratios[keys.spool]:
        raise KeyProblem("audit.spool", f"'{keys.spool}' does not turn, so it has no forward whirl.")
    if keys.at is not None:
        if not spec.rotor.has_length:
            raise KeyProblem("audit.at", 'only a rotor of type "shaft" or "rigid" has places along it.')
        spec.rotor.check_place("audit.at", keys.at, keys.spool)
    return list(ratios).index(keys.spool)
