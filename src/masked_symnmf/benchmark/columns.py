"""The columns of the tables. Parameters and scores that are not listed come after RUN_COLUMNS."""

RUN_COLUMNS = (
    *("experiment", "cell", "dataset", "design", "rate", "holdout", "seed", "method", "family"),
    *("count", "time_limit", "size", "rank", "noise", "masked", "informative_mask"),
    *("lam", "alpha", "beta", "gamma", "init", "max_iter", "tol", "stop", "curves", "density"),
    *("status", "message", "stop_reason", "n_iter", "seconds"),
    *("nodes", "hidden_fraction", "n_classes", "n_found"),
    *("nmi", "ari", "ami", "modularity", "auc", "average_precision", "auc_holdout"),
    *("objective", "gap", "relative_gap", "lam_final", "lam_bound"),
    *("error_observed", "error_hidden", "error_holdout", "error_matrix", "error_factor"),
    *("accuracy_q1", "accuracy_q2", "accuracy_q3", "accuracy_q4"),
)
# After those, so that none before them moves. Only the user's own scores come later.
LAST_COLUMNS = ("pair_precision", "pair_recall", "pair_f1", "cpu_seconds", "peak_mb", "selected")
CURVE_COLUMNS = (
    *("cell", "iteration", "seconds", "objective", "gap", "lam", "error_matrix", "error_factor"),
)


def as_text(value: object) -> object:
    """So that a spreadsheet does not take text for a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value
