"""Drives heat.fds from Python, with a NumPy view of its field. Run `make` here first."""

import ctypes
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


class Array(ctypes.Structure):
    """heat_array of heat.h."""

    _fields_ = [
        ("data", ctypes.POINTER(ctypes.c_double)),
        ("dims", ctypes.c_int),
        ("shape", ctypes.c_ssize_t * 3),
        ("stride", ctypes.c_ssize_t * 3),
        ("coordinate", ctypes.POINTER(ctypes.c_double) * 3),
        ("t", ctypes.c_double),
    ]


class Solver:
    """One run of the library that `fdsc emit --library` wrote under `name`."""

    def __init__(self, folder: Path, name: str) -> None:
        self.library = ctypes.CDLL(str(folder.resolve() / f"lib{name}.so"))
        self.name = name
        create = self.library[f"{name}_create"]
        create.restype = ctypes.c_void_p
        self.handle = ctypes.c_void_p(create())

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *_: object) -> None:
        self.library[f"{self.name}_destroy"](self.handle)
        self.handle = ctypes.c_void_p()

    def call(self, function: str, *arguments: object) -> None:
        """Calls a function that returns a status."""
        if self.library[f"{self.name}_{function}"](self.handle, *arguments) != 0:
            error = self.library[f"{self.name}_error"]
            error.restype = ctypes.c_char_p
            raise RuntimeError(error(self.handle).decode(errors="replace"))

    def set(self, param: str, value: float) -> None:
        self.call("set", param.encode(), ctypes.c_double(value))

    def step(self, steps: int) -> None:
        self.call("step", ctypes.c_int64(steps))

    def describe(self, name: str) -> Array:
        array = Array()
        self.call("field", name.encode(), ctypes.byref(array))
        return array

    def field(self, name: str) -> NDArray[np.float64]:
        """The solver's own memory, not a copy: it holds until the next step."""
        array = self.describe(name)
        first = np.ctypeslib.as_array(array.data, shape=(1,))
        strides = [first.itemsize * stride for stride in array.stride[: array.dims]]
        return np.lib.stride_tricks.as_strided(first, array.shape[: array.dims], strides)

    def coordinates(self, name: str) -> list[NDArray[np.float64]]:
        array = self.describe(name)
        return [np.array(array.coordinate[a][: array.shape[a]]) for a in range(array.dims)]


def main() -> None:
    with Solver(Path(__file__).parent / "heat", "heat") as plate:
        plate.set("N", 64)
        x, y = plate.coordinates("u")
        plate.field("u")[:] = np.outer(np.sin(2 * np.pi * x), np.sin(np.pi * y))
        plate.step(25)
        print(f"largest value at t = 0.05: {plate.field('u').max():.6f}")


if __name__ == "__main__":
    main()
