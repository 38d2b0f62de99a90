"""Messages are written once, for Python. Here they are put into the words of the command line.

A message names an argument as `name (--option)`, or as one of the keywords below.
"""

import re

_BOTH_NAMES = re.compile(r"(?<!\S)[\w.=]+ \((--[^()]+|betheq [^()]+)\)")
_KEYWORDS = {
    r"force=True": "--force",
    r"exact=False": "--numeric",
    r"method='(\w+)' or '(\w+)'": r"--method \1 or \2",
    r"(method|format)='(\w+)'": r"--\1 \2",
}


def for_command_line(message: object) -> str:
    text = _BOTH_NAMES.sub(r"\1", str(message))
    for keyword, option in _KEYWORDS.items():
        text = re.sub(rf"(?<!\S){keyword}(?=[,;.]?(?:\s|$))", option, text)
    return text
