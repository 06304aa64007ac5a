"""Where the documents and the queries come from: the shared material, Debian's packages, or a user's folder."""

import os
from dataclasses import dataclass
from pathlib import Path

from bench.corpus import DECOMPRESSORS
from bench.errors import BenchError

REPOSITORY = Path(__file__).resolve().parent.parent
DEBIAN_SOURCES = {
    "kanjidic": Path("/usr/share/edict/kanjidic2.xml.gz"),
    "gir": Path("/usr/share/gir-1.0/Gio-2.0.gir"),
}


@dataclass(frozen=True)
class Workload:
    corpus: str
    query: str
    source: Path


def shared_folder() -> Path:
    return Path(os.environ.get("XSIFT_SHARED", REPOSITORY.parent / "shared"))


def find_source(name: str, folder: Path) -> Path:
    candidates = [folder / (name + kind + packing) for kind in (".xml", "") for packing in ("", *DECOMPRESSORS)]
    if name in DEBIAN_SOURCES:
        candidates.append(DEBIAN_SOURCES[name])
    for candidate in candidates:
        if candidate.is_file():
            return candidate
    raise BenchError(f"no document for the corpus '{name}'; expected {candidates[0]}")


def read(listing: Path, folder: Path) -> list[Workload]:
    """Reads lines of CORPUS<TAB>QUERY, whose documents are in `folder`."""
    workloads = []
    for number, line in enumerate(listing.read_text(encoding="utf-8").splitlines(), start=1):
        if not line.strip() or line.startswith("#") or line == "corpus\tquery":
            continue
        name, _, query = line.partition("\t")
        if not query.strip():
            raise BenchError(f"{listing}:{number}: expected a corpus, a tab and a query")
        workloads.append(Workload(name, query, find_source(name, folder)))
    return workloads


def load(folder: Path | None) -> list[Workload]:
    if folder is not None:
        return read(folder / "workloads.tsv", folder)
    listing = shared_folder() / "suites" / "workloads.tsv"
    if listing.is_file():
        return read(listing, shared_folder() / "samples")
    own = REPOSITORY / "bench"
    return read(own / "debian.tsv", own)
