"""What ifcopenshell finds wrong with an IFC file."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate


def faults(model):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    return [str(statement["message"]) for statement in logger.statements]


def clashes(model, gap):
    """Pairs of tags or names. It takes two tests: one misses pipes on one axis, and the other a pipe inside a tank."""
    tree = ifcopenshell.geom.tree(backend="opencascade.trianglebvh")
    shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, exclude=["IfcSpace"])
    bodies = []
    assert shapes.initialize()
    while True:
        tree.add_element(shape := shapes.get())
        bodies.append(model.by_id(shape.id))
        if not shapes.next():
            break
    assert len(bodies) == sum(bool(each.Representation) for each in model.by_type("IfcElement"))
    pipes = [each for each in bodies if each.is_a("IfcPipeSegment") or each.is_a("IfcPipeFitting")]
    owner = {each.id(): each.Tag.partition(".")[0] for each in pipes}
    ends = {each.id(): _ends_of(each) for each in pipes}

    def name(element):
        return f"line {owner[element.id()]}" if element.id() in owner else element.Name

    found = set()
    for clash in tree.clash_intersection_many(bodies, bodies, tolerance=0.002, check_all=True):
        found.add(frozenset(name(model.by_id(each.id())) for each in (clash.a, clash.b)))
    others = [each for each in bodies if not each.is_a("IfcSlab")]  # a pipe may lie on a floor
    for clash in tree.clash_clearance_many(pipes, others, clearance=0.98 * gap, check_all=False) if pipes else ():
        a, b = (model.by_id(each.id()) for each in (clash.a, clash.b))
        if name(a) != name(b) and name(b) not in ends.get(a.id(), ()) and name(a) not in ends.get(b.id(), ()):
            found.add(frozenset(map(name, (a, b))))
    return found


def _ends_of(pipe):
    facts = pipe.IsDefinedBy[0].RelatingPropertyDefinition.HasProperties
    return {fact.NominalValue.wrappedValue for fact in facts if fact.Name in ("From", "To")}
