"""The engine's messages name the command's options. Here they get the keywords of the package.

A message may quote a query, a name or the data, which must stay as they are. So only whole pieces of advice are
reworded, and only where the engine puts them: at the end, or before its own closing remark in brackets.
"""

import re

# Each advice, and what to say instead. Both have {} where a name from the query stands.
_ADVICE = {
    # Options and queries.
    "--strict refuses the faults that --recover repairs; give one or the other":
        "strict=True refuses the faults that recover=True repairs; give one or the other",
    "; give it one with --var {}=VALUE": "; give it one with variables={{'{}': VALUE}}",
    "; bind it with -N {}=URI": "; bind it with namespaces={{'{}': URI}}",
    "; bind a prefix with -N PREFIX=URI and use it": "; bind a prefix with namespaces={{PREFIX: URI}} and use it",
    "; --backend network runs it": "; backend='network' runs it",
    ". Use --backend network": ". Use backend='network'",
    ": it is larger than --max-buffer": ": it is larger than max_buffer",
    # Output.
    "--wrap writes one XML document, which has no place for NUL (-0)":
        "wrap= writes one XML document, which has no place for NUL (null=True)",
    "--wrap writes one XML document, which has no place for JSON (--json)":
        "wrap= writes one XML document, which has no place for JSON",
    "; -t gives the text in order": "; format='json_text' gives the text in order",
    "so it has no column; choose columns with -C": "so it has no column; give columns=",
    # Limits.
    "; raise --max-buffer": "; raise max_buffer",
    "; raise it with --max-buffer": "; raise it with max_buffer",
    "; raise it with --max-depth": "; raise it with max_depth",
    " more than --max-buffer; raise it": " more than max_buffer; raise it",
    " more than --max-buffer; choose columns with -C": " more than max_buffer; give columns=",
    " more than --max-buffer to become JSON; select smaller elements":
        " more than max_buffer to become JSON; select smaller elements",
    # Input.
    "; --recover skips it": "; recover=True skips it",
    "; --recover skips what is malformed": "; recover=True skips what is malformed",
    "; --recover keeps the first": "; recover=True keeps the first",
    "; --recover replaces it with U+FFFD": "; recover=True replaces it with U+FFFD",
    "; --recover joins them": "; recover=True joins them",
    "; --recover reads it as U+FFFD": "; recover=True reads it as U+FFFD",
    ", or keep it as text with --recover": ", or keep it as text with recover=True",
    "; name the DTD that declares it with --dtd, or keep it as text with --recover":
        "; name the DTD that declares it with dtd=, or keep it as text with recover=True",
    "; use --recover to replace bad bytes with U+FFFD": "; use recover=True to replace bad bytes with U+FFFD",
    ", name it with --encoding (such as windows-1252), or use --recover to replace bad bytes with U+FFFD":
        ", name it with encoding= (such as 'windows-1252'), or use recover=True to replace bad bytes with U+FFFD",
    "; name the right one with --encoding": "; name the right one with encoding=",
    "; --strict needs one": "; strict=True needs one",
    ", or leave out --strict": ", or leave out strict=True",
    "; leave out --strict to read documents in a row": "; leave out strict=True to read documents in a row",
    "; leave out --strict to read records or documents in a row":
        "; leave out strict=True to read records or documents in a row",
    " of the input under --strict": " of the input under strict=True",
    "; choose with --member GLOB": "; choose with member=GLOB",
    "; use Query::select or a Printer": "; use select() or Query.write()",
}
_REMARKS = r"(?: \((?:the input looks like|further notices|iconv -l) [^()]*\))*\Z"
_PATTERNS = {re.escape(advice).replace(r"\{\}", r"(\S+)") + f"(?={_REMARKS})": advice
             for advice in sorted(_ADVICE, key=len, reverse=True)}
_NO_MEMBER = "no member of the archive matches "


def reworded(message: bytes) -> str:
    text = message.decode(errors="replace")
    if text.startswith(f"{_NO_MEMBER}--member '"):
        return text.replace("--member ", "member=", 1)
    for pattern, advice in _PATTERNS.items() if "-" in text or "::" in text else ():
        if found := re.search(pattern, text):
            return text[:found.start()] + _ADVICE[advice].format(*found.groups()) + text[found.end():]
    return text
