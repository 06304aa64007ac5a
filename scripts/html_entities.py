"""Writes xml/recovery/html_entities.inc: python3 scripts/html_entities.py > xml/recovery/html_entities.inc"""
import textwrap
from html.entities import html5


def main() -> None:
    names = sorted(name[:-1] for name in html5 if name.endswith(";"))
    table = "".join(f"&{name};" + ",".join(f"{ord(c):X}" for c in html5[name + ";"]) for name in names)
    print("// HTML's named character references, in order. Written by scripts/html_entities.py.")
    for line in textwrap.wrap(table, 106):
        print(f'"{line}"')


if __name__ == "__main__":
    main()
