"""Each public class is a thin cover of an internal one, whose fields are plain. This is the one way between the two."""

from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

Inner_co = TypeVar("Inner_co", covariant=True)

# By the identity of what they cover, so that a state is the same object for as long as anyone holds it.
_COVERS: WeakValueDictionary[int, Any] = WeakValueDictionary()


class Cover(Generic[Inner_co]):
    def __init__(self, inner: Inner_co) -> None:
        self._inner = inner

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._inner,)


AnyCover = TypeVar("AnyCover", bound=Cover[object])


def covered(kind: type[AnyCover], inner: object) -> AnyCover:
    cover: AnyCover | None = _COVERS.get(id(inner))
    if cover is None:
        cover = _COVERS[id(inner)] = kind(inner)
    return cover


def uncovered(cover: Cover[Inner_co]) -> Inner_co:
    return cover._inner
