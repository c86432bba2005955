"""Small safe nets with read arcs, blocking actions and cutoffs, and formulas about them."""

from random import Random

COMPONENTS, STATES, ACTIONS = 3, 2, ["a", "b", "c", "d"]


def annotation(entries: str) -> str:
    return f"<toolspecific tool='ccss2pnml' version='1'>{entries}</toolspecific>"


def random_net(random: Random) -> str:
    """Each component has one token, so the net is safe."""
    lines = []
    for component in range(COMPONENTS):
        for state in range(STATES):
            marking = f"<initialMarking><text>{int(state == 0)}</text></initialMarking>"
            cutoff = annotation("<cutoff/>") if state > 0 and random.random() < 0.05 else ""
            lines.append(f"<place id='p{component}{state}'>{marking}{cutoff}</place>")
    lines += [random_transition(random, f"t{n}") for n in range(random.randint(3, 7))]
    return "<pnml><net id='random'>\n" + "\n".join(lines) + "\n</net></pnml>\n"


def random_transition(random: Random, name: str) -> str:
    label = random.choice([*ACTIONS, "tau"])
    blocking = label != "tau" and random.random() < 0.25
    entries, arcs = f"<action label='{label}' blocking='{str(blocking).lower()}'/>", ""
    for component in random.sample(range(COMPONENTS), random.randint(1, 2)):
        source, target = (f"p{component}{random.randrange(STATES)}" for _ in range(2))
        if source == target and random.random() < 0.5:
            entries += f"<read place='{source}'/>"
        arcs += f"<arc source='{source}' target='{name}'/><arc source='{name}' target='{target}'/>"
    return f"<transition id='{name}'>{annotation(entries)}</transition>{arcs}"


def random_formula(random: Random) -> str:
    """Small, since SPIN takes minutes to translate deeply nested operators."""

    def atom() -> str:
        action = random.choice(ACTIONS)
        place = f"p{random.randrange(COMPONENTS)}{random.randrange(STATES)}"
        positive = random.choice([action, action, f"enabled({action})", f"at({place})"])
        return f"(not {positive})" if random.random() < 0.25 else positive

    shapes = [
        "always ({} or {})",
        "always eventually ({} or {})",
        "eventually always {} or eventually {}",
        "eventually ({} and {})",
        "{} leadsto {}",
        "{} until {}",
    ]
    return random.choice(shapes).format(atom(), atom())
