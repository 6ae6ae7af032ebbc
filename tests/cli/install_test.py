"""What `cmake --install` and CPack produce works away from the build."""
import os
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
