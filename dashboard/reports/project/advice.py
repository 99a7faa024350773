"""Takes out of a note what it tells the operator to do: a report's reader has no settings.

Advice is told by its grammar, as a command. What the note says was found or assumed stays.
"""

import re

_VERBS = (
    "(?:aim|check|choose|click|correct|cull|give|invert|look|lower|mask|name|raise|save|see"
    "|set(?! aside)|try|use|weigh)"
)
_SENTENCE_END = re.compile(r"(?<=\.)(?<!et al\.) (?=[A-Z])")
_COMMAND = re.compile(rf"{_VERBS} |.* advises? to ", re.IGNORECASE)
_CONDITIONAL = re.compile(rf"(?:If|To|At sea)\b.*, {_VERBS} ")
_BEFORE_A_CAUSE = re.compile(r"^Check it: (\w)")
_LAST_CLAUSE = re.compile(
    rf"(?:: |, so |, and )(?:{_VERBS} |if [^:]*?, {_VERBS} |Wheelock et al\. advise ).*"
)


def without_advice(note: str) -> str:
    """The first sentence may begin with a site's name, such as Check dam, so it is no command."""
    first, *later = _SENTENCE_END.split(note)
    later = [_BEFORE_A_CAUSE.sub(lambda found: found[1].upper(), each) for each in later]
    kept = [_LAST_CLAUSE.sub(".", each) for each in (first, *later)]
    facts = (each for each in kept[1:] if not (_COMMAND.match(each) or _CONDITIONAL.match(each)))
    return " ".join([kept[0], *facts])
