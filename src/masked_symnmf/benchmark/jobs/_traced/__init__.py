"""A folder for PYTHONPATH, where each Python that a method starts finds `sitecustomize`."""
