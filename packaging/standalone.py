"""Builds sveir so that it needs no .NET: an archive and a Python wheel for each platform, and their checksums."""

import argparse
import hashlib
import importlib.util
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from notices import notices

REPOSITORY = Path(__file__).resolve().parent.parent

# .NET's name for each platform, and pip's. The versions of glibc and macOS are the oldest that the runtime's binaries load on.
WHEEL_TAGS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=f"any of {', '.join(WHEEL_TAGS)}; by default all")
    parser.add_argument("--out", type=Path, default=REPOSITORY / "artifacts" / "standalone", help="by default artifacts/standalone")
    arguments = parser.parse_args()
    for platform in arguments.platforms:
        if platform not in WHEEL_TAGS:
            parser.error(f"unknown platform '{platform}'. Allowed: {', '.join(WHEEL_TAGS)}.")
    if not all(importlib.util.find_spec(name) for name in ("build", "setuptools", "wheel")):
        parser.error("the wheels need the Python packages build, setuptools and wheel.")

    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    version = ElementTree.parse(REPOSITORY / "Directory.Build.props").findtext(".//Version")
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for platform in arguments.platforms or WHEEL_TAGS:
            print(f"Building for {platform}", flush=True)
            build = work / f"sveir-{version}-{platform}"
            publish(platform, build, work / "intermediate")
            archive(build, out, as_zip=platform.startswith("win"))
            wheel(build, WHEEL_TAGS[platform], out)
            shutil.rmtree(build)
    write_checksums(out)
    print(f"The builds are in {out}")


def publish(platform: str, build: Path, intermediate: Path) -> None:
    """Apart from the clone's own bin and obj, so that no code that was compiled for one platform is taken for another's."""
    subprocess.run(
        [
            "dotnet", "publish", REPOSITORY / "src" / "Cli", "--runtime", platform, "--self-contained", "--output", build,
            "--artifacts-path", intermediate, "--verbosity", "quiet", "-p:RunAnalyzers=false", "-p:PackAsTool=false",
            "-p:DebugType=embedded", "-p:PublishReferencesDocumentationFiles=false", f"-p:PathMap={REPOSITORY}=sveir",
        ],
        check=True)
    assets = json.loads((intermediate / "obj" / "SvEir.Cli" / "project.assets.json").read_text(encoding="utf-8"))
    text = notices(build, [Path(folder) for folder in assets["packageFolders"]])
    (build / "THIRD-PARTY-NOTICES.txt").write_text(text, encoding="utf-8")
    shutil.copy(REPOSITORY / "LICENSE", build)


def archive(build: Path, out: Path, as_zip: bool) -> None:
    if as_zip:
        shutil.make_archive(str(out / build.name), "zip", build.parent, build.name)
        return
    with tarfile.open(out / f"{build.name}.tar.gz", "w:gz", compresslevel=6) as tar:
        tar.add(build, build.name, filter=for_anyone)


def for_anyone(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    member.mode = 0o755 if member.isdir() or Path(member.name).suffix in ("", ".so", ".dylib") else 0o644
    return member


def wheel(build: Path, tag: str, out: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        source = Path(name, "source")
        shutil.copytree(REPOSITORY / "clients" / "python", source, ignore=shutil.ignore_patterns("build", "*.egg-info", "__pycache__"))
        shutil.copytree(build, source / "src" / "sveir" / "standalone")
        (source / "setup.cfg").write_text(f"[bdist_wheel]\nplat_name = {tag}\n", encoding="utf-8")
        command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", str(out)]
        made = subprocess.run(command, cwd=source, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if made.returncode != 0:
        raise SystemExit(made.stdout)


def write_checksums(out: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    files = sorted(path for path in out.glob("sveir-*") if path.is_file())
    lines = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in files]
    (out / "SHA256SUMS").write_text("".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
