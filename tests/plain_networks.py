"""A network as plain Python values, to compare with what a test wrote down."""

from itertools import combinations


def edges_of(named):
    matrix = named.matrix.adjacency.toarray()
    assert (matrix == matrix.T).all()
    return {
        tuple(sorted((named.names[i], named.names[j]))): matrix[i, j]
        for i, j in zip(*matrix.nonzero(), strict=True)
    }


def unknown_of(named):
    observed = named.matrix.mask.to_dense()
    return {
        tuple(sorted((named.names[i], named.names[j])))
        for i, j in combinations(range(len(observed)), 2)
        if not observed[i, j]
    }
