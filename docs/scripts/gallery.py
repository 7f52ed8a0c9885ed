"""Write docs/gallery.md, and redraw its pictures by running the commands that it shows.

python docs/scripts/gallery.py             the page and every picture
python docs/scripts/gallery.py NAME ...    the page and the pictures of those examples
"""

import os
import shlex
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path
from typing import NamedTuple

from pictures import WIDTH, save_small
from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
PIXELS_PER_INCH = 96  # so that lettering has one size in every picture that is not too wide for it


class Example(NamedTuple):
    name: str
    command: str
    figure: str
    question: str
    to_see: str
    options: str = ""
    probe: int | None = None

    @property
    def commands(self) -> list[str]:
        saved = "" if self.command in ("run", "sweep") else f"-o {self.name}.h5"
        lines = [f"rotorsim {self.command} {self.name} {self.options} {saved}"]
        if self.figure != "overview" or self.probe is not None:
            probe = "" if self.probe is None else f"--probe {self.probe}"
            lines.append(f"rotorsim plot {self.name}.h5 --figure {self.figure} {probe}")
        return [" ".join(line.split()) for line in lines]

    @property
    def drawn(self) -> str:
        """The file that its last command draws."""
        probe = "" if self.probe is None else f"_probe{self.probe}"
        return f"{self.name}{probe}_{self.figure}.png"


INTRODUCTION = """\
# Gallery

These are all the bundled models and studies. `rotorsim examples NAME` prints one, with its source, and
`rotorsim examples NAME > mine.toml` makes a copy to edit. Each picture is what the commands above it draw, as
`NAME_FIGURE.png`. A model works with other [commands](commands.md) too, and `rotorsim plot NAME.h5` draws all the
figures of a result. A `sweep` here takes up to a few minutes, and the other commands take seconds.

In an orbit, the way there is grey, the settled motion is blue, and red dots mark whole revolutions of the shaft.
The dashed outline is as far as the journal's centre can go, and c is the radial clearance. In a spectrum or a
waterfall, a negative frequency is a backward whirl.
"""

SUBJECTS: dict[str, list[Example]] = {
    "Oil whirl and whip": [
        Example(
            "oil_whirl",
            "run",
            "orbit",
            "What does a journal do just above its threshold speed?",
            "Released at the centre, it spirals out into a limit cycle that fills four fifths of the clearance, "
            "and whirls at just under half the shaft's speed.",
        ),
        Example(
            "run_up",
            "run",
            "waterfall",
            "At what speed does whirl appear in a run-up?",
            "The unbalance's 1× line leads until about 7500 rpm, where a far stronger line starts at half speed. "
            "The threshold is 6896 rpm, and the whirl needs time to grow from the model's 1 N of "
            "[noise](models.md#noise). Weaker noise or a faster ramp makes it appear later.",
        ),
        Example(
            "oil_whip",
            "run",
            "waterfall",
            "How does a flexible rotor go into oil whip?",
            "The 1× line passes the resonance near 155 Hz. From a shaft speed of about 380 Hz the whip stays at "
            "that frequency, and does not follow the ½× line. The threshold is far lower, at 237 Hz: the whip "
            "grows slowly at first, from weak [noise](models.md#noise).",
        ),
        Example(
            "stability_map",
            "sweep",
            "motion",
            "At which speeds and loads does a short bearing whirl?",
            "Each of the 10,000 cells is a nonlinear orbit released from the centre. Whirl begins along the linear "
            "threshold, which rises steeply past an eccentricity of 0.6.",
        ),
        Example(
            "whirl_band",
            "cycles",
            "curves",
            "Where can a knock start whirl although the equilibrium is stable?",
            "It can in the shaded regions, between the Hopf points and a fold of cycles: under a light load, "
            "and again under a heavy one.",
        ),
        Example(
            "hysteresis",
            "sweep",
            "settled_eccentricity",
            "Does whirl stop at the speed at which it started?",
            "No. On the way up the journal jumps to a large orbit past a speed of 2.74, and on the way down "
            "it stays there until 2.60.",
        ),
        Example(
            "basins",
            "sweep",
            "basins",
            "Which starts end in whirl, where both rest and whirl are stable?",
            "A journal that starts within about 0.55 clearances of the centre comes to rest. "
            "One that starts well outside that ends on the limit cycle.",
        ),
    ],
    "Unbalance, subharmonics and chaos": [
        Example(
            "unbalance_subharmonic",
            "run",
            "orbit",
            "What does unbalance do to oil whirl?",
            "It locks the whirl to exactly half the shaft's speed: the orbit closes after two revolutions, "
            "so the last marks fall on two points.",
        ),
        Example(
            "unbalance_doubling",
            "cycles",
            "bifurcation",
            "How much unbalance starts half-speed whirl, and how much quenches it?",
            "The synchronous orbit is unstable between period doublings at 0.10 and 0.28 clearances. "
            "The half-speed orbit reaches back to a fold near 0.07, so both are stable from there to 0.10.",
        ),
        Example(
            "unbalance_bifurcations",
            "sweep",
            "bifurcation",
            "How does a heavily unbalanced journal become chaotic?",
            "The period doubles near a speed of 2.3, again near 2.8, and then ever sooner, "
            "until the points fill bands.",
        ),
        Example(
            "unbalance_map",
            "sweep",
            "period",
            "How does unbalance change the stability map?",
            "Half-speed motion now starts below the linear threshold, except under the "
            "lightest loads, where it is held off. "
            "Under heavy loads, where a balanced journal is stable, there are longer periods and chaos.",
        ),
    ],
    "Journal bearings": [
        Example(
            "friswell_short",
            "bearing",
            "profile",
            "Where does a short bearing's journal sit under a steady load?",
            "It sits mostly to one side, at an eccentricity of 0.266 and an attitude angle of 70.6°. "
            "Only the converging half of the film carries pressure.",
        ),
        Example(
            "shigley_chart",
            "bearing",
            "overview",
            "What are the film and pressure of a textbook bearing, without reading charts?",
            "The least film is 0.99 mil. The pressure peaks at 501 psi, well before the film is thinnest.",
        ),
        Example(
            "shigley_heat_balance",
            "bearing",
            "surface",
            "How warm does the oil run, given only its grade and inlet temperature?",
            "The summary gives a mean of 117 °F for oil that enters at 100 °F. The picture is the pressure "
            "at that viscosity, which falls to zero at both ends of the bearing.",
        ),
        Example(
            "fed_hot",
            "bearing",
            "unwrapped",
            "Where does a fed film cavitate, and where is it hottest?",
            "The film ruptures past the pressure's peak, and the gap stays partly empty until the groove at 90° "
            "refills it. The oil warms all the way round, and is hottest just before that groove.",
        ),
        Example(
            "pressure_dam",
            "bearing",
            "unwrapped",
            "How does a dam load a lightly loaded journal?",
            "The upper half builds a ridge of pressure at the dam, at 145°, which presses the journal "
            "down on the film of the lower half.",
        ),
        Example(
            "three_lobe",
            "run",
            "orbit",
            "How large is the whirl in a preloaded three-lobe bearing?",
            "At 20,000 rpm the limit cycle takes up only a small part of the three-cornered clearance.",
        ),
        Example(
            "tilting_pad",
            "bearing",
            "profile",
            "How do four tilting pads share a load between two of them?",
            "The lower two carry it equally, and preload keeps some pressure on the upper two. "
            "The journal sinks straight down, with no attitude angle.",
        ),
        Example(
            "engine_bearing",
            "run",
            "orbit",
            "What path does a journal take under a four-stroke engine's load?",
            "The path closes after two revolutions, and reaches an eccentricity of 0.82 at the lower right.",
        ),
        Example(
            "engine_bearing_fed",
            "run",
            "crank",
            "When in the cycle is the film thinnest, if its oil comes through a drilling in the crankpin?",
            "The pressure peaks with the firing load, at 375°. The film goes on being squeezed, "
            "and is thinnest about 100° later.",
        ),
    ],
    "Floating rings and dampers": [
        Example(
            "floating_ring",
            "run",
            "waterfall",
            "Which whirls does a floating ring bring in a run-up?",
            "Two whirls grow from the model's [noise](models.md#noise) and stand out from about 48,000 rpm: the "
            "inner film's near half the shaft's speed, and the outer film's, which is far slower. Above 70,000 "
            "rpm the outer one is the stronger.",
        ),
        Example(
            "turbocharger",
            "run",
            "overview",
            "Do the films hold a turbocharger that is linearly unstable?",
            "Yes. The journal settles into a quasi-periodic whirl at 0.13 of the shaft's speed, "
            "within about half the clearance, and the ring turns at 0.27 of that speed.",
        ),
        Example(
            "squeeze_film_damper",
            "run",
            "orbit",
            "Which orbit does an unbalanced rotor find in a centred damper?",
            "After a wide first swing it settles on a centred circle of about 0.4 clearances.",
        ),
        Example(
            "two_spool_engine",
            "run",
            "orbit",
            "How does a damper move under the unbalances of two spools?",
            "The core turns three times while the fan turns twice, so the orbit closes after three loops.",
        ),
    ],
    "Rotors": [
        Example(
            "rigid_rotor",
            "run",
            "orbit",
            "How does a journal of a rigid rotor answer an unbalance near the other end?",
            "It drops from the centre onto a small, slanted ellipse, which it runs round once in each revolution.",
        ),
        Example(
            "friswell_rotor",
            "response",
            "overview",
            "Where are a two-disk shaft's resonances under unbalance?",
            "There is a sharp one near 830 rpm, through which the phase falls by almost 180°, "
            "and a broad, well-damped one near 3200 rpm.",
        ),
        Example(
            "friswell_on_films",
            "stability",
            "overview",
            "At what speed does the same shaft become unstable on oil films?",
            "At 2074 rpm the films' half-speed modes meet the first forward mode, 1F, "
            "whose logarithmic decrement then turns negative.",
        ),
        Example(
            "feng_hahn_plain",
            "stability",
            "shapes",
            "Which span of a four-bearing rotor whips?",
            "The growing mode, titled in red, bends mostly the second span, which is thinner "
            "and carries the heavier disk.",
        ),
    ],
    "Rub, cracks, seals and ball bearings": [
        Example(
            "rub",
            "run",
            "poincare",
            "What is the period of a rotor that rubs while it whirls on oil films?",
            "All the disk's Poincaré points fall on four places, so the motion repeats every four revolutions.",
        ),
        Example(
            "rub_bifurcations",
            "sweep",
            "diagram",
            "How does that period change with speed?",
            "It goes from 1 to 2, to 4 and back to 2, passes through narrow windows of other periods, and gives way to "
            "quasi-periodic motion above about 1230 rad/s. There the Lyapunov exponent stays "
            "near zero, so this is not chaos.",
        ),
        Example(
            "rub_jump",
            "run",
            "waterfall",
            "Why does a rubbing rotor vibrate more on the way up than on the way down?",
            "The stator stiffens the rotor, which drags its resonance along until it drops off near 6000 rpm. "
            "On the way down it runs free until 3600 rpm.",
        ),
        Example(
            "dry_whip",
            "run",
            "orbit",
            "Can one knock start a dry backward whip?",
            "Yes. The rotor strikes the stator, and ends pressed into it, whirling backwards "
            "at 28 times its own speed.",
        ),
        Example(
            "cracked_shaft",
            "run",
            "orbit",
            "How does a breathing crack show itself near half the critical speed?",
            "The disk's orbit has an inner loop, because it whirls twice in each revolution.",
        ),
        Example(
            "seal_whip",
            "run",
            "orbit",
            "How large does a whip driven by a seal become?",
            "The seal's hardening holds the disk within about 80 µm of its sagged position. "
            "The whip and the unbalance have unrelated frequencies, so the path fills a ring.",
        ),
        Example(
            "ball_bearing",
            "run",
            "spectrum",
            "Why does a balanced rotor vibrate in a ball bearing?",
            "The stiffness varies as the balls pass under it. The lines are at that frequency, "
            "3.59 times the shaft's speed, and at twice that, and there is none at 1×.",
        ),
    ],
    "Gas journal bearings": [
        Example(
            "gas_plain",
            "bearing",
            "profile",
            "How does an air film carry a journal?",
            "Air does not cavitate, so suction above the journal, in red, helps the pressure below it.",
        ),
        Example(
            "gas_herringbone",
            "bearing",
            "profile",
            "What do herringbone grooves add?",
            "They pump air inwards, so the pressure at mid-length is above ambient all the way round.",
        ),
        Example(
            "gas_pad",
            "bearing",
            "profile",
            "What pressure does one pivoted pad build in air?",
            "It rises to almost one atmosphere above ambient, and peaks close to the trailing edge.",
        ),
        Example(
            "gas_pivoted_pad",
            "bearing",
            "profile",
            "How do three preloaded pads hold a light journal?",
            "All three press on it, and the lower two press harder to carry the load.",
        ),
    ],
    "Thrust and hydrostatic bearings": [
        Example(
            "thrust_fixed_incline",
            "bearing",
            "overview",
            "On what film do eight fixed inclines carry 25 kN?",
            "The least film is 34 µm, and the pressure peaks three quarters of the way along each pad.",
        ),
        Example(
            "thrust_pivoted_pad",
            "bearing",
            "overview",
            "On what film do pivoted pads of the same size carry that load?",
            "The least film is 30 µm. Each pad tilts until its centre of pressure is over its pivot.",
        ),
        Example(
            "thrust_step",
            "bearing",
            "overview",
            "What does the best step achieve under that load?",
            "The least film is 34 µm, as for the inclines, but the pressure comes to a higher, "
            "sharp ridge at the step.",
        ),
        Example(
            "hydrostatic_circular",
            "bearing",
            "overview",
            "How high does a pad fed through an orifice lift 20 kN?",
            "It lifts it by 70 µm. The recess holds 2 MPa of the supply's 5 MPa, and the "
            "pressure falls across the land.",
        ),
        Example(
            "hydrostatic_annular",
            "bearing",
            "overview",
            "How high does an annular pad fed through a capillary lift 40 kN?",
            "It lifts it by 37 µm. The pressure is even across the recess, and falls towards both edges.",
        ),
        Example(
            "gas_step",
            "bearing",
            "overview",
            "On what film of air do ten Rayleigh steps carry 20 N?",
            "The film is 13 µm, and the pressure peaks at each step.",
        ),
        Example(
            "gas_spiral",
            "bearing",
            "overview",
            "On what film of air do twelve spiral grooves carry 40 N?",
            "The film is 13 µm. The grooves pump inwards, and the pressure peaks at the inner end of each. "
            "Without `grooves`, the film is that of infinitely many.",
            options="--set bearing.0.grooves=12",
        ),
    ],
}
EXAMPLES = {example.name: example for examples in SUBJECTS.values() for example in examples}


def page() -> str:
    parts = [
        "<!-- Written by docs/scripts/gallery.py: edit that, and run `make docs`. -->",
        INTRODUCTION.strip(),
    ]
    rows = ["| Subject | Examples |", "|---|---|"]
    for subject, examples in SUBJECTS.items():
        links = ", ".join(f"[{example.name}](#{example.name})" for example in examples)
        rows.append(f"| {subject} | {links} |")
    parts.append("\n".join(rows))
    for subject, examples in SUBJECTS.items():
        parts.append(f"## {subject}")
        for example in examples:
            parts += [
                f"### {example.name}",
                example.question,
                "\n".join(["```sh", *example.commands, "```"]),
                f"![The figure {example.figure} of {example.name}](pictures/{example.name}.png)",
                textwrap.fill(example.to_see, 120, break_on_hyphens=False),
            ]
    return "\n\n".join(parts) + "\n"


def keep(example: Example, folder: Path) -> None:
    """Shrink the picture that its commands drew in `folder`."""
    with Image.open(folder / example.drawn) as picture:
        inches = picture.width / picture.info["dpi"][0]
    width = min(WIDTH, round(PIXELS_PER_INCH * inches))
    save_small(folder / example.drawn, DOCS / "pictures" / f"{example.name}.png", width)


def redraw(example: Example) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for command in example.commands:
            print(command, flush=True)
            subprocess.run(
                [sys.executable, "-m", *shlex.split(command)],
                cwd=folder,
                env=os.environ | {"ROTORSIM_QUIET": "1"},
                stdout=subprocess.DEVNULL,
                check=True,
            )
        keep(example, Path(folder))


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in EXAMPLES]:
        sys.exit(f"The gallery has no example {', '.join(unknown)}. `rotorsim examples` lists them.")
    (DOCS / "gallery.md").write_text(page(), "utf-8")
    for name in names or EXAMPLES:
        redraw(EXAMPLES[name])


if __name__ == "__main__":
    main(sys.argv[1:])
