"""Compiles every module that has a .pxd beside it.

Only a missing compiler leads to an uncompiled install. A compiler's errors stop the build.
"""

import os
import sys
import tempfile
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

ROOTS = {"cpshift": ".", "cpshift_plugins": "plugins"}
SHARED = "cpshift.kernel._cython"  # Cython's support code, built once instead of once a module
CHECKED = os.environ.get("CPSHIFT_BOUNDS_CHECKS") == "1"
BUILD = Path("build", "cython-checked" if CHECKED else "cython")
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; C types are in the .pxd
    "infer_types": True,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "overflowcheck": CHECKED,
    "wraparound": False,
    "cpow": True,
    "auto_pickle": False,
    "show_performance_hints": False,
}


def sources():
    found = {SHARED: str(BUILD / "_cython.c")}
    for package, root in ROOTS.items():
        for header in sorted(Path(root, package).rglob("*.pxd")):
            name = ".".join(header.relative_to(root).with_suffix("").parts)
            found[name] = header.with_suffix(".py").as_posix()
    return found


def translated():
    """The C files, by module."""
    BUILD.mkdir(parents=True, exist_ok=True)
    extensions = cythonize(
        [Extension(name, [source]) for name, source in sources().items()],
        build_dir=str(BUILD),
        include_path=list(ROOTS.values()),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count(),
    )
    return {extension.name: extension.sources for extension in extensions}


class BuildWhereCompilerExists(build_ext):
    def finalize_options(self):
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extensions(self):
        if not self.compiler_works():
            print("warning: no C compiler; cpshift will run uncompiled", file=sys.stderr)
            self.extensions = []
            return
        files = translated()
        for extension in self.extensions:
            extension.sources = files[extension.name]
            if self.compiler.compiler_type == "unix":
                # No fused multiply-add, so that a seed gives the same plan compiled or not.
                level = "-O0" if CHECKED else "-O2"
                extension.extra_compile_args = [level, "-g0", "-ffp-contract=off"]
        super().build_extensions()

    def compiler_works(self):
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\nint probe(void) { return 0; }\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (BaseError, CCompilerError):
                return False
        return True


if __name__ == "__main__":
    setup(
        ext_modules=[Extension(name, []) for name in sources()],
        cmdclass={"build_ext": BuildWhereCompilerExists},
    )
