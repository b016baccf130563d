"""Named tuples of arrays passed between compiled functions by address, and views of those arrays.

numba passes a tuple as all the words of all its arrays, which makes calls slow to run and far slower to compile.
"""

import zlib
from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        # Short, as it goes into every symbol, but not the same for two types that are both cached.
        return f"{self.target.instance_class.__name__}{zlib.crc32(str(self.target).encode())}", ()


@register_model(_Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.target[kind.target.fields.index(name)]


@lower_getattr_generic(_Reference)
def _field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, kind.target.fields.index(name)))


@intrinsic
def _by_address(context: Any, fields: Any) -> Any:
    return _Reference(fields)(fields), lambda context, builder, _, values: cgutils.alloca_once_value(builder, values[0])


by_address = cast(Callable[[Any], Any], _by_address)
"""Stands for a named tuple until the calling function returns."""


def _view(context: Any, builder: Any, source: Any, kind: Any, start: Any, shape: Any) -> Any:
    view, size = context.make_array(kind)(context, builder), source.itemsize
    strides = [builder.mul(shape[-1], size), size][-len(shape) :]
    data = builder.gep(source.data, [start])
    context.populate_array(view, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return view._getvalue()


@intrinsic
def _grid(context: Any, flat: Any, start: Any, rows: Any, columns: Any) -> Any:
    kind = flat.copy(ndim=2, layout="C")

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        source = context.make_array(flat)(context, builder, values[0])
        return _view(context, builder, source, kind, values[1], values[2:])

    return kind(flat, types.intp, types.intp, types.intp), build


grid = cast(Callable[[Any, int, int, int], Any], _grid)
"""grid(flat, start, rows, columns) is a view of part of a flat array. Unlike `reshape`, it costs nothing."""


def viewer(row: int, dimensions: int = 2) -> Callable[[Any, Any], Any]:
    """A function of a tuple by address and a flat array: the `grid` that this row of the tuple's `parts` describes.

    A compiled function could not return it, as there are no reference counts.
    """

    @intrinsic
    def part(context: Any, owner: Any, flat: Any) -> Any:
        kind = flat.copy(ndim=dimensions, layout="C")

        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            table = owner.target[owner.target.fields.index("parts")]
            parts = context.make_array(table)(context, builder, _field(context, builder, owner, values[0], "parts"))
            start, *shape = (builder.load(cgutils.gep(builder, parts.data, 3 * row + at)) for at in range(3))
            source = context.make_array(flat)(context, builder, values[1])
            return _view(context, builder, source, kind, start, shape[-dimensions:])

        return kind(owner, flat), build

    return cast(Callable[[Any, Any], Any], part)
