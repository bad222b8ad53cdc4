"""What people use today: one file a baseline, each with a function `cluster`.

    cluster(X, n_communities, *, mask, random_state, **parameters) -> labels, or an object with them

It is called as a user's own `module:function` is, and its signature declares its parameters. These
constants declare the rest. They are read without importing the file, so they must be literals.

    TITLE, CREDIT       for the report
    COUNT               "given" (the default), or "chosen" if it takes no number of communities
    FAMILY              "baseline" (the default), "ranking" if it only scores pairs, "judgments"
                        or "waves" for ours on them, or "strategy" if its function is `ask`
    SECONDS_PER_EDGE    a rough cost

A file with `CONDA` and `COMMAND` is a script instead, run in that environment with those arguments.
"""
