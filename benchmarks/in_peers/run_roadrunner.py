"""The same twelve reactions under libroadrunner's Gillespie integrator, which only counts hops."""

import json
import sys
import time

import roadrunner

question = json.load(sys.stdin)
HOPS = ("correct", "wrong")


def name(state: str) -> str:
    return "s1" if state in HOPS else "s" + state.replace("*", "w")


def reaction(index: int, source: str, target: str, rate: float) -> str:
    made = "".join(
        f'<speciesReference species="{s}"/>' for s in [name(target), *["hops"] * (target in HOPS)]
    )
    return f"""<reaction id="r{index}" reversible="false">
      <listOfReactants><speciesReference species="{name(source)}"/></listOfReactants>
      <listOfProducts>{made}</listOfProducts>
      <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
        <apply><times/><cn>{rate}</cn><ci>{name(source)}</ci></apply></math></kineticLaw></reaction>"""


species = "".join(
    f'<species id="{s}" compartment="c" initialAmount="{int(s == "s1")}" '
    'hasOnlySubstanceUnits="true"/>'
    for s in sorted({name(step[0]) for step in question["steps"]} | {"hops"})
)
reactions = "".join(reaction(i, *step) for i, step in enumerate(question["steps"]))
model = roadrunner.RoadRunner(
    f"""<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model id="m">
    <listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
    <listOfSpecies>{species}</listOfSpecies><listOfReactions>{reactions}</listOfReactions>
    </model></sbml>"""
)
model.setIntegrator("gillespie")
model.integrator.variable_step_size = False
seconds = []
for _ in range(5):
    model.reset()
    model.integrator.seed = 1
    start = time.perf_counter()
    model.simulate(0, question["duration"], 2)
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(seconds), "dwells": model["hops"]}))
