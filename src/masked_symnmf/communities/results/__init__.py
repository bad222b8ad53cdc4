"""What is made of a partition: confidence, levels, scores for pairs, tables."""
