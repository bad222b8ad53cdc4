"""The `masked-symnmf` command."""
