"""Regular XORSAT by the pairing model."""

from contest.families.regular import Regular
from contest.families.stream import Integers, Stream
from contest.families.xorsat import Shape


class RegularXorsat(Regular):
    """Parity equations on a random 3-regular graph (Haanpää, Järvisalo, Kaski and Niemelä).

    There are n variables and n equations. A uniform permutation pairs three copies of each variable
    with three places in each equation, and is drawn again if an equation gets a variable twice, so
    the graph is uniform. With `unique` it is also drawn again until the matrix is invertible
    modulo 2. The right-hand sides are those of a uniform planted assignment.
    """

    name = "regular-xorsat"

    @property
    def shape(self) -> Shape:
        return Shape(self.variables, self.variables, 3)

    def attempt(self, stream: Stream) -> Integers | None:
        places = stream.permutation(3 * self.variables).reshape(3, -1) % self.variables + 1
        return None if (places == places[[1, 2, 0]]).any() else places.T
