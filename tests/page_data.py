"""What a written page hands to its script."""

import json
import re
from pathlib import Path


def page_data(path):
    text = Path(path).read_text(encoding="utf-8")
    return json.loads(re.search('<script id="data".*?>(.*?)</script>', text, re.DOTALL)[1])
