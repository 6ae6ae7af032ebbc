"""The help, the man page, the manual and shell completion agree with what the program accepts."""
import re

from support import ROOT, CliTest

COMMANDS = ["encode", "decode", "eval", "info", "verify", "concat", "completion", "manual"]

# Types a line and a tab into an interactive zsh, and prints what the line became.
ZSH_DRIVER = r"""
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'fpath=($PWD $fpath); autoload compinit; compinit -u -D'
zpty -w shell 'dynmesh() { print "<$*>" }; print re""ady'
zpty -r shell seen '*ready*'
for line in "$@"; do
  zpty -w shell "dynmesh $line"$'\t'
  zpty -r shell seen '*<*>*'
  print -r -- ${${seen##*<}%%>*}
done
"""


class Manual(CliTest):
    def flags(self, command):
        return re.findall(r"^  (?:-\w, )?(--[a-z-]+)", self.output(f"dynmesh {command} --help"), re.MULTILINE)

    def complete_in_bash(self, line):
        words = f"dynmesh {line}".split(" ")
        quoted = " ".join(f"'{word}'" for word in words)
        return self.output(
            f"source <(dynmesh completion bash); COMP_WORDS=({quoted}); COMP_CWORD={len(words) - 1}\n"
            f"_dynmesh dynmesh '{words[-1]}' '{words[-2]}' || true; echo ${{COMPREPLY[*]}}").split()

    def test_version_and_help(self):
        self.assertRegex(self.output("dynmesh --version"), r"\Adynmesh \d+\.\d+\.\d+\n\Z")
        self.assertEqual(re.findall(r"^  ([a-z]+)  ", self.output("dynmesh -h"), re.MULTILINE), COMMANDS)
        for command in COMMANDS:
            self.assertRegex(self.output(f"dynmesh {command} --help"), f"Examples:\n.*\n.*dynmesh {command}")

    def test_every_flag_is_everywhere(self):
        page = self.shell("dynmesh manual | MANWIDTH=200 LC_ALL=C man --warnings -l -")
        self.assertEqual(page.log, "")
        usage = (ROOT / "docs" / "usage.md").read_text()
        zsh = self.output("dynmesh completion zsh")
        for command in COMMANDS:
            flags = self.flags(command)
            self.assertIn("--threads", flags)
            self.assertCountEqual(self.complete_in_bash(f"{command} --"), flags)
            for flag in flags:
                for text in (page.stdout.decode(), usage, zsh.split(f"\n  {command})")[1].split(";;")[0]):
                    self.assertRegex(text, f"{flag}(?![a-z-])")

    def test_the_manual_names_no_flag_that_does_not_exist(self):
        flags = {flag for command in COMMANDS for flag in self.flags(command)}
        self.assertLessEqual(set(re.findall(r"`(--[a-z-]+)", (ROOT / "docs" / "usage.md").read_text())),
                             flags)

    def test_every_link_of_the_manual_leads_somewhere(self):
        def anchors(page):
            titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
            return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        linked = set()
        for page in pages:
            for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
                target = page.parent / name if name else page
                self.assertTrue(target.exists(), f"{page.name} links to {name}")
                if anchor:
                    self.assertIn(anchor, anchors(target), f"{page.name} links to {name}")
                if name:
                    linked.add(target)
        self.assertLessEqual(set(pages[1:]), linked)

    def test_the_worked_example_is_a_file_that_decodes_as_it_says(self):
        page = (ROOT / "docs" / "format-example.md").read_text()
        file = b""
        for offset, digits in re.findall(r"^\| (\d+) \| `([0-9A-F ]+)`", page, re.MULTILINE):
            self.assertEqual(int(offset), len(file))
            file += bytes.fromhex(digits)
        self.write("example.dmc", file)
        self.shell("dynmesh decode example.dmc -o frames")
        self.assertEqual([(self.folder / "frames" / name).read_text() for name in ("1.obj", "2.obj")],
                         re.findall(r"```\n(v .*?)```", page, re.DOTALL))

    def test_bash_completes_commands_and_values(self):
        self.assertEqual(self.complete_in_bash("e"), ["encode", "eval"])
        self.assertEqual(self.complete_in_bash("-q encode anim --method p"), ["pca", "poses"])
        self.assertEqual(self.complete_in_bash("encode -o a"), [])

    def test_zsh_completes_commands_flags_values_and_files(self):
        self.write("driver.zsh", ZSH_DRIVER)
        self.write("anim.dmc", "")
        lines = self.output("dynmesh completion zsh > _dynmesh\n"
                            "zsh -f driver.zsh dec 'decode --sal' 'encode --method w' 'info an'").splitlines()
        self.assertEqual(lines, ["decode", "decode --salvage", "encode --method wavelet", "info anim.dmc"])
