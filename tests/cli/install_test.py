"""What `cmake --install` and CPack produce works away from the build."""
import os
import re
import shutil
import unittest

from support import ROOT, SANITIZED, CliTest, wave

BUILD = os.environ["DYNMESH_BUILD"]


@unittest.skipIf(SANITIZED, "a sanitized library is not for installing")
class Install(CliTest):
    def check_program(self, prefix):
        for name in ("man/man1/dynmesh.1", "bash-completion/completions/dynmesh",
                     "zsh/site-functions/_dynmesh", "doc/dynmesh/usage.md"):
            self.assertIn(b"encode", self.read(f"{prefix}/share/{name}"))
        self.write_frames("anim", wave(4))
        self.shell(f"PATH={prefix}/bin; dynmesh encode anim -o a.dmc; dynmesh decode a.dmc -o frames\n"
                   "dynmesh eval anim frames --fail-above 0.05 --html a.html")

    def test_the_example_builds_against_an_installed_library(self):
        self.shell(f"cmake --install '{BUILD}' --prefix first; mv first moved")
        self.check_program("moved")
        self.shell(
            f"cmake -S '{ROOT}/examples' -B example -DCMAKE_PREFIX_PATH=$PWD/moved; cmake --build example")
        self.assertIn("60 frames", self.output("example/ripple"))
        self.assertIn("frame 6.5: z = 0.65", self.output("example/play"))

    @unittest.skipUnless(shutil.which("pkg-config"), "needs pkg-config")
    def test_a_c_program_builds_with_pkg_config_and_sees_only_the_c_interface(self):
        self.shell(f"cmake --install '{BUILD}' --prefix first; mv first moved")
        folder = self.output("dirname $(find $PWD/moved -name libdynmesh-c.so.1)").strip()
        self.shell(f"cc -std=c99 -pedantic -Wall -Werror '{ROOT}/examples/play.c' -o play "
                   f"$(PKG_CONFIG_PATH={folder}/pkgconfig pkg-config --cflags --libs dynmesh)")
        self.assertIn("frame 6.5: z = 0.65", self.output(f"LD_LIBRARY_PATH={folder} ./play"))
        exported = self.output(f"nm -D --defined-only --format=just-symbols {folder}/libdynmesh-c.so.1")
        declared = re.findall(r"\b(dynmesh_\w+)\(", self.read("moved/include/dynmesh/dynmesh.h").decode())
        self.assertEqual(set(exported.split()), {"DYNMESH_1"} | {f"{name}@@DYNMESH_1" for name in declared})

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's packaging tools")
    def test_the_debian_package_depends_on_every_library_that_it_loads(self):
        self.shell(f"cpack --config '{BUILD}/CPackConfig.cmake' -B .; dpkg-deb --extract dynmesh_*.deb root")
        self.check_program("root/usr")
        depends = self.output("dpkg-deb --field dynmesh_*.deb Depends").replace(",", " ").split()
        libraries = self.output("objdump -p root/usr/bin/dynmesh | awk '/NEEDED/ {print $2}'").split()
        self.assertIn("libc.so.6", libraries)
        for library in libraries:
            owners = {line.split(":")[0] for line in self.output(f"dpkg --search '*/{library}'").splitlines()}
            self.assertTrue(owners & set(depends), f"{library} is not among {depends}")
        self.assertIn("dynmesh-config.cmake", self.output("dpkg-deb --contents libdynmesh-dev_*.deb"))
        self.assertIn("libdynmesh-c.so.1", self.output("dpkg-deb --contents libdynmesh-c1_*.deb"))
        self.assertIn("libzstd1", self.output("dpkg-deb --field libdynmesh-c1_*.deb Depends"))
