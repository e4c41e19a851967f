"""A binary heap of states by their keys, for kernels, which may allocate nothing. `size` holds one number."""

from plotplan.solvers.compiled.jit import inlined
from plotplan.solvers.compiled.state import Records


@inlined
def push(keys: Records, heap: Records, size: Records, key: float, state: int) -> None:
    place = size[0]
    size[0] += 1
    while place and keys[(place - 1) // 2] > key:
        above = (place - 1) // 2
        keys[place], heap[place], place = keys[above], heap[above], above
    keys[place], heap[place] = key, state


@inlined
def pop(keys: Records, heap: Records, size: Records) -> tuple[float, int]:
    size[0] -= 1
    first, key, state, place = (keys[0], heap[0]), keys[size[0]], heap[size[0]], 0
    while 2 * place + 1 < size[0]:
        child = 2 * place + 1
        child += child + 1 < size[0] and keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[place], heap[place], place = keys[child], heap[child], child
    keys[place], heap[place] = key, state
    return first
