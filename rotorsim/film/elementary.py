"""Elementary functions written out, because a call to the C library stops a loop from vectorising."""

import math

from rotorsim.support.jit import inlined

_TAN_EIGHTH_TURN = math.sqrt(2.0) - 1.0


@inlined
def upper_angle(y: float, x: float) -> float:
    """atan2(y, x) for y > 0, to 2 units in the last place.

    The argument is reduced to |t| ≤ tan(π/8), where atan t = t + t³ P(t²) with P a Chebyshev fit.
    """
    small, large = min(y, abs(x)), max(y, abs(x))
    far = small > _TAN_EIGHTH_TURN * large
    t = (small - large if far else small) / (small + large if far else large)
    z = t * t
    z2 = z * z
    z4 = z2 * z2
    low = (-0.3333333333333333 + 0.19999999999995516 * z) + z2 * (
        -0.14285714284665682 + 0.11111111015187018 * z
    )
    middle = (-0.0909090457530649 + 0.07692183125376892 * z) + z2 * (
        -0.06664510525508936 + 0.05858140904866328 * z
    )
    high = (-0.050854078345894844 + 0.03923044778479309 * z) + z2 * -0.019175404711104935
    angle = t + t * z * (low + z4 * (middle + z4 * high)) + (math.pi / 4 if far else 0.0)
    angle = math.pi / 2 - angle if y > abs(x) else angle
    return math.pi - angle if x < 0.0 else angle
