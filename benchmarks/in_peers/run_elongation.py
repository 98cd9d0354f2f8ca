"""elongation-simulator's own, larger scheme, with its yeast tRNA concentrations."""

import json
import sys
import time

from sequence_simulator import SequenceSimulator

question = json.load(sys.stdin)
runs = []
for _ in range(3):
    simulator = SequenceSimulator()
    simulator.load_concentrations(simulator.saccharomyces_cerevisiae_concentrations)
    simulator.input_MRNA(question["message"])
    simulator.set_initiation_rate(question["initiation"])
    simulator.set_termination_rate(10)
    simulator.set_finished_ribosomes(question["proteins"])
    start = time.perf_counter()
    simulator.run()
    seconds, unfinished = time.perf_counter() - start, simulator.ribosome_positions_history[-1]
    steps = question["proteins"] * len(question["message"]) // 3 + sum(unfinished)
    runs.append({"seconds": seconds, "steps": steps})
print(json.dumps(min(runs, key=lambda run: run["seconds"] / run["steps"])))
