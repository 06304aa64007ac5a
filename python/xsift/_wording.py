"""The engine words each remedy as an option of the command. Here it gets the keyword of the package."""

# By the name of the option: its words without a value, and with one.
_PLAIN = {
    "strict": "strict=True", "recover": "recover=True", "dtd": "dtd=", "encoding": "encoding=",
    "salvage": "salvage=True", "member": "member=GLOB", "max_buffer": "max_buffer",
    "max_depth": "max_depth", "wrap": "wrap=", "terminator": "null=True", "format": "", "columns": "give columns=",
    "select": "select() or Query.write()",
}
_VALUED = {
    "encoding": "encoding= (such as '%s')", "member": "member='%s'", "variables": "variables={'%s': VALUE}",
    "namespaces": "namespaces={'%s': URI}", "backend": "backend='%s'", "format": "format='%s'",
}


def worded(text: bytes, remedies: list[tuple[str, bytes, int, int]]) -> str:
    """The text may quote bytes that are not UTF-8. An option that the package lacks keeps the engine's words."""
    for option, value, begin, end in reversed(remedies):
        if (words := (_VALUED if value else _PLAIN).get(option)) is not None:
            text = text[:begin] + words.encode().replace(b"%s", value) + text[end:]
    return text.decode(errors="replace")
