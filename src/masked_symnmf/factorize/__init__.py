"""The masked symmetric factorisations: objective, penalties, starts and solvers."""
