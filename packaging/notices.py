"""The licence notices of everything in a published build, from the packages that it was built from."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

LICENCES = Path(__file__).with_name("licences")

# Packages that give only the address of their licence.
LINKED = {"K4os.Compression.LZ4": "MIT"}

NOTICE_FILE = re.compile(r"licen[cs]e|notice|copying", re.IGNORECASE)


def notices(build: Path, package_folders: list[Path]) -> str:
    """A section for each package that the build's deps.json lists, the .NET runtime among them."""
    libraries = json.loads((build / "sveir.deps.json").read_text(encoding="utf-8"))["libraries"]
    sections = ["sveir is under the licence in LICENSE. This build of it includes the following software.\n"]
    for identity, library in sorted(libraries.items()):
        if library["type"] == "project":
            continue
        place = identity.removeprefix("runtimepack.").lower()
        package = next((folder / place for folder in package_folders if (folder / place).is_dir()), None)
        if package is None:
            raise SystemExit(f"The package {place} is in none of NuGet's folders, so its licence is not known.")
        sections.append(section(package))
    return "\n".join(sections)


def section(package: Path) -> str:
    metadata = ElementTree.parse(next(package.glob("*.nuspec")))

    def field(name: str) -> str:
        return metadata.findtext(f".//{{*}}{name}", "")

    name = field("id")
    files = sorted(path for path in package.iterdir() if path.is_file() and NOTICE_FILE.search(path.name))
    texts = [path.read_text(encoding="utf-8-sig", errors="replace") for path in files]
    if not any(path.stem.lower() == "license" for path in files):
        licence = LICENCES / f"{LINKED.get(name) or field('license')}.txt"
        if not licence.is_file():
            raise SystemExit(f"{name} has no licence file, and there is no {licence}. Add it, or name the package's licence in LINKED.")
        texts.insert(0, licence.read_text(encoding="utf-8"))

    holder = field("copyright") or field("authors")
    claim = holder if re.match(r"copyright|©|\(c\)", holder, re.IGNORECASE) else f"Copyright {holder}"
    return "\n".join(["=" * 100, f"{name} {field('version')}", claim, "", *texts])
