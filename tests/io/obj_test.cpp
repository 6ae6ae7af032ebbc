#include <clocale>
#include <cmath>
#include <random>

#include "dynmesh/limits.hpp"
#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"
#include "io/sequences.hpp"

using namespace dynmesh;
using namespace dynmesh::testing;

namespace {

std::string utf16(std::u16string_view text, bool big) {
  std::string bytes;
  for (const char16_t unit : text) bytes += packed({unit}, big);
  return bytes;
}

double scan(const std::string& number) {
  const std::string line = number + '\n';
  return Scanner(line, "test").any_number();
}

std::string print(double value, std::optional<int> decimals = {}) {
  std::string text;
  append_numbers(text, {&value, 1}, decimals);
  return text.substr(1);
}

/// Two squares that share the edge 2-3, at a right angle or in one plane.
const std::string folded = four_vertices + "v 1 0 -1\nv 1 1 -1\n";
const std::string unfolded = four_vertices + "v 2 0 0\nv 2 1 0\n";
const std::string one_normal = "f 1//1 2//1 3//1 4//1\nf 2//1 5//1 6//1 3//1\n";
const std::string two_normals = "vn 0 0 1\nvn 1 0 0\nf 1//1 2//1 3//1 4//1\nf 2//2 5//2 6//2 3//2\n";
const Indices hard_edge{0, 0, 0, 0, 1, 0, 0, 1};
const Indices soft_edge(8, 0);

}  // namespace

TEST_CASE("OBJ is read however it was saved") {
  const std::u16string wide = u"v -.73 1 0.001\r\nv 1 0 0\r\nv 0 1 0\r\nf 1 2 3\r\n";
  const std::string rest = "v 1 0 0\nv 0 1 0\n";
  const std::string vertices = "v -0.73 1 0.001\n" + rest;
  const Names forms = {"\xEF\xBB\xBF" + vertices + "f 1 2 3\n",
                       "\xFF\xFE" + utf16(wide, false),
                       "\xFE\xFF" + utf16(wide, true),
                       utf16(wide, false),
                       utf16(wide, true),
                       "v -0.73 1 0.001\r\nv 1 0 0\r\nv 0 1 0\r\nf 1 2 3\r\n",
                       "v -0.73 1 0.001\rv 1 0 0\rv 0 1 0\rf 1 2 3\r",
                       "\t v\t-0.73 \t1\t0.001\t\n\n" + rest + "  f\t1\t2  3 \n",
                       "v -0.73 \\\n1 0.001\n" + rest + "f 1 \\ \r\n 2\\\n3\n",
                       "# C:\\exports\\\n" + vertices + "f 1 2 3\n",
                       "v -0.73 1 0.001 # 4 5 6\nv 1 0 0#x\nv 0 1 0\nf 1 2 3# last\n",
                       vertices + "f 1 2 3",
                       vertices + "f 1 2 3\r\n\x1A",
                       "v -.73 +1 1E-3\nv 1. 0e+000 0\nv 0 00.10e1 0\nf +1 2 3\n",
                       vertices + "f -3 -2 -1\n",
                       vertices + "f 1/ 2// 3\n",
                       "f 1 2 3\n" + vertices};
  for (const std::string& form : forms) {
    CAPTURE(form);
    const Loaded loaded = load_text(form);
    CHECK(loaded.frames.at(0).positions == Doubles{-0.73, 1, 0.001, 1, 0, 0, 0, 1, 0});
    CHECK(loaded.info.mesh.corners == Indices{0, 1, 2});
    CHECK(loaded.warnings.empty());
  }
}

TEST_CASE("names keep their spaces and letters") {
  const std::string name = "Tänzer 舞 1.OBJ";
  const Loaded loaded =
      load_text(utf16(u"\uFEFFo Tänzer 舞 💃 # note\nv 0 0 0\nusemtl Material #25\n", false), name);
  CHECK(loaded.names() == Names{name});
  CHECK(saved_text(loaded) == "o Tänzer 舞 💃\nv 0 0 0\nusemtl Material #25\n");
}

TEST_CASE("a continued statement is one line") {
  CHECK(load_text("v 0 0 0\r\ng left \\\r\n  arm\r\n").info.mesh.statements.at(0).text == "left arm");
}

TEST_CASE("decimal commas are read or named") {
  const Loaded loaded = load_text("v 1,5 -0,25 3\nv 1,5E-1 0 0\n");
  CHECK(loaded.frames.at(0).positions == Doubles{1.5, -0.25, 3, 0.15, 0, 0});
  CHECK_THAT(loaded.warnings, mentions("commas"));
  CHECK_THROWS_WITH(load_text("v 0.5 0 0\nv 1,234 0 0\n"), mentions("a.obj:2: '1,234' has a decimal comma"));
  CHECK_THROWS_WITH(load_text("v 1,2,3\n"), mentions("comma"));
  CHECK_THROWS_WITH(load_text("v 1, 2, 3\n"), mentions("comma"));
}

TEST_CASE("the process's locale changes nothing") {
  struct German : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new German));
  std::setlocale(LC_NUMERIC, "de_DE.UTF-8");  // Where it is installed.
  const std::string text = saved_text(load_text("v 1234.5 2.5e-1 3\n"));
  std::setlocale(LC_NUMERIC, "C");
  std::locale::global(before);
  CHECK(text == "v 1234.5 0.25 3\n");
}

TEST_CASE("a faulty OBJ is refused by file, line and cause") {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {"v 0 0 0\nv nan 0 0\n", "a.obj:2: 'nan' is not a finite"},
      {"v 0 -inf 0\n", "a.obj:1: '-inf' is not a finite"},
      {"v 0 0 1.#IND\n", "a.obj:1: '1.#IND' is not a finite"},
      {"v 0 0 1e31\n", "a.obj:1: '1e31' passes the limit"},
      {"v 0 0 1e999\n", "a.obj:1: '1e999' is out of range"},
      {"v 0 \\\n 0 0\rv 1 2\n", "a.obj:3: the line ends"},
      {"v 0 0 1.5.2\n", "a.obj:1: '1.5.2' is not a number"},
      {"v 0 0 -\n", "a.obj:1: '-' is not a number"},
      {three_vertices + "f 1 2 4\nf 1 2 3\n", "a.obj:4: vertex index 4 is out of range"},
      {three_vertices + "f 0 1 2\n", "a.obj:4: vertex index 0 is out of range"},
      {three_vertices + "f -4 1 2\n", "a.obj:4: vertex index -4 is out of range"},
      {three_vertices + "f 1 2 4294967299\n", "a.obj:4: vertex index 4294967299 is out of range"},
      {three_vertices + "vt 0 0\nf 1/1 2/2 3/1\n", "a.obj:5: UV index 2 is out of range"},
      {three_vertices + "vn 0 0 1\nf 1//1 2//2 3//1\n", "a.obj:5: normal index 2 is out of range"},
      {three_vertices + "f 1 2 3.5\n", "a.obj:4: '3.5' is not a corner"},
      {three_vertices + "f 1\n", "a.obj:4: the element has too few corners"},
      {three_vertices + std::string(4, '\0'), "a.obj:4: there is a NUL byte"},
      {"", "a.obj:1: the file ends with no vertices"}};
  for (const auto& fault : faults) CHECK_THROWS_WITH(load_text(fault.first), mentions(fault.second));

  CHECK_THROWS_WITH(load_text(triangle + std::string(limits::line_bytes + 1, '#')),
                    mentions("a.obj:5: the line passes"));
  std::string polygon = three_vertices + "f";
  for (std::uint32_t corner = 0; corner <= limits::element_size; ++corner) polygon += " 1";
  CHECK_THROWS_WITH(load_text(polygon), mentions("a.obj:4: the element's corners pass the limit"));
}

TEST_CASE("OBJ in the writer's layout comes back byte for byte") {
  const Names files = {
      "o a b\n" + four_vertices +
          "vt 0.25 0.5\nvt 1 1\ng x y\nusemtl red\ns 1\nf 1/1 2/2 3/1 4/2\nf 1 2 3\n" +
          "o second\nv 5 5 5\nv 6 6 6\ng\ns off\nl 4 5/1 6\nf 1 5\np 5 6\no loose\nv 7 7 7\n",
      "v 1 2 3 0.5\nv 4 5 6 2\n",
      "v 1 2 3 0.1 0.2 0.3\nv 4 5 6 1 0 0\n",
      "v 1 2 3 0.1 0.2 0.3 0.4\n",
      "v 0 0 0\nv 1 2 3 0.1 0.2 0.3\nv 4 5 6 0.5\nv 1 2 3 1 1 1 0.25\nv 7 8 9\n",
      "v 1 2 3\nv 4 5 6\nvt 0 1 0.5\nvt 1 0 0\nvn 0.6 0.8 0\nvn 0 0 -1\n",
      "v 1000000.000001 1e-07 -0\nv 0.30000000000000004 1e+30 100000\n"};
  for (const std::string& file : files) {
    const Loaded loaded = load_text(file);
    CHECK(saved_text(loaded) == file);
    CHECK(loaded.warnings.empty());
  }
}

TEST_CASE("UVs, weights and colours become channels") {
  const Mesh mapped = load_text(three_vertices + "vt 0.5 0.25\nvt 1 0\nf 1/1/ 2/-1/ 3\n").info.mesh;
  CHECK(mapped.corner_uvs == Indices{0, 1, no_index});
  CHECK(mapped.channels ==
        std::vector<Channel>{{ChannelKind::uv, NumberType::text, "", 2, {0.5, 0.25, 1, 0}}});

  const Loaded weighted = load_text("v 2 4 6 0.5\n");
  CHECK(weighted.frames.at(0).positions == Doubles{2, 4, 6});
  CHECK(weighted.info.mesh.channels ==
        std::vector<Channel>{{ChannelKind::weight, NumberType::text, "", 1, {0.5}}});

  const Channel colour = load_text("v 0 0 0\nv 0 0 0 0.1 0.2 0.3\n").info.mesh.channels.at(0);
  CHECK(colour == Channel{ChannelKind::colour, NumberType::text, "", 3, {1, 1, 1, 0.1, 0.2, 0.3}});
}

TEST_CASE("one NUL may end a file, as ZBrush writes it") {
  const std::string nul(1, '\0');
  for (const std::string& end : {nul, "\r\n" + nul, nul + "\r\n"})
    CHECK(saved_text(load_text(triangle + end)) == triangle);
  CHECK_THROWS_WITH(load_text(three_vertices + nul + "\nf 1 2 3\n"), mentions("a.obj:4: there is a NUL"));
}

TEST_CASE("ZBrush's colours and masks are kept") {
  const std::string painted = three_vertices + "#MRGB ff0a141e80ffffff00000001\nf 1 2 3\n";
  const Loaded loaded = load_text(three_vertices + "#MRGB FF0A141E\r\n#MRGB 80ffffff00000001\r\nf 1 2 3\n");
  CHECK(loaded.warnings.empty());
  CHECK(loaded.info.mesh.channels.at(0).values == Doubles{10, 20, 30, 255, 255, 255, 0, 0, 1});
  CHECK(loaded.info.mesh.channels.at(1).values == Doubles{255, 128, 0});
  CHECK(saved_text(loaded) == painted);
  CHECK_THAT(saved_text(loaded, "a.ply"), mentions("uchar red") && mentions("\n0 0 0 10 20 30 255\n"));

  std::string wide;
  std::string line = "#MRGB ";
  for (int vertex = 0; vertex < 64; ++vertex) {
    wide += "v 1 2 3\n";
    line += "ff102030";
  }
  wide += "v 4 5 6\n" + line + "\n#MRGB 00405060\n";
  CHECK(saved_text(load_text(wide)) == wide);

  CHECK_THAT(load_text(triangle + "#MRGB ff0a141e\n").warnings, mentions("there are 1 for 3 vertices"));
  CHECK_THAT(load_text("v 0 0 0\n#MRGB ff0a14zz\n").warnings, mentions("hexadecimal"));
  CHECK_THAT(load_text("v 0 0 0 1 1 1\n#MRGB ff0a141e\n").warnings, mentions("have colours too"));
}

TEST_CASE("NaN and infinity are read as every C library prints them") {
  for (const char* text : {"nan", "-nan(ind)", "NaN", "-1.#IND00", "1.#QNAN0", "1.#SNAN", "-1,#IND", "1.#R"})
    CHECK(std::isnan(scan(text)));
  for (const char* text : {"-inf", "-Infinity", "-1.#INF", "-1.#INF00e+000"}) CHECK(scan(text) == -HUGE_VAL);
  CHECK(scan("1.# a comment") == 1);
  CHECK(scan("25.#Inches") == 25);

  const Loaded loaded = load_text(
      three_vertices + "vt 1.#QNAN0 1.#INF00\nvn 1.#IND00 -1.#IND00 1.#IND00\nf 1/1/1 2/1/1 3/1/1\n");
  CHECK(loaded.warnings.empty());
  CHECK(saved_text(loaded) == three_vertices + "vt nan inf\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\n");
  CHECK(saved_text(load_text("v 1 2 3 nan 0.5 -inf\n")) == "v 1 2 3 nan 0.5 -inf\n");
}

TEST_CASE("what an OBJ loses is named") {
  const Loaded loaded =
      load_text("www.example.org\n" + three_vertices + "vp 1 2\nvp 3 4\nf 1//1 2//2 3//3\n");
  CHECK(loaded.info.mesh.corners == Indices{0, 1, 2});
  CHECK_THAT(loaded.warnings, mentions("a.obj:1: lines that start with 'www.example.org'"));
  CHECK_THAT(loaded.warnings, mentions("a.obj:5: lines that start with 'vp'"));
  CHECK_THAT(loaded.warnings, mentions("a.obj:7: normal indices"));
  CHECK(loaded.warning_count() == 3);
  CHECK_THAT(load_text("v 1 2 3 4 5\n").warnings, mentions("a.obj:1: numbers"));
  CHECK_THAT(load_text(triangle + "vn 0 0 1\n").warnings, mentions("normals that no face uses"));
}

TEST_CASE("normals are rebuilt with their hard and soft edges") {
  const Loaded hard = load_text(folded + two_normals);
  CHECK(hard.info.mesh.corner_fans == hard_edge);
  CHECK(saved_text(hard) == folded + two_normals);

  const std::string smooth = folded + "vn 0 0 1\nvn 0.7071 0 0.7071\nvn 0.7071 0 0.7071\nvn 1 0 0\n" +
                             "f 1//1 2//2 3//3 4//1\nf 2//2 5//4 6//4 3//3\n";
  const Loaded soft = load_text(smooth);
  CHECK(soft.info.mesh.corner_fans == soft_edge);
  CHECK(soft.warnings.empty());
  CHECK(saved_text(soft) == smooth);

  CHECK_THAT(load_text(folded + "vn 0 1 0\n" + one_normal).warnings, mentions("100 % of corners"));

  const TempFolder folder;
  ReadOptions reading;
  reading.keep_normals = false;
  CHECK(load(folder.write("a.obj", smooth), reading).info.mesh.corner_fans.empty());
  WriteOptions writing;
  writing.keep_normals = false;
  save(soft, folder / "b.obj", writing);
  CHECK(folder.read("b.obj") == folded + "f 1 2 3 4\nf 2 5 6 3\n");
}

TEST_CASE("coplanar faces do not pass for smooth") {
  const std::string flat = unfolded + "vn 0 0 1\n";
  CHECK(load_text(flat + "s off\n" + one_normal).info.mesh.corner_fans == hard_edge);
  CHECK(load_text(flat + "s 1\n" + one_normal).info.mesh.corner_fans == soft_edge);
  CHECK(load_text(flat + "s 1\nf 1//1 2//1 3//1 4//1\ns 2\nf 2//1 5//1 6//1 3//1\n").info.mesh.corner_fans ==
        hard_edge);

  const TempFolder folder;
  folder.write("1.obj", flat + one_normal);
  folder.write("2.obj", flat + one_normal);
  folder.write("3.obj", folded + two_normals);
  CHECK(load(folder.path()).info.mesh.corner_fans == hard_edge);
  CHECK(load(folder.path(), range(0, 1)).info.mesh.corner_fans == hard_edge);
}

TEST_CASE("numbers are read and printed as the C library does") {
  std::mt19937_64 random(7);
  for (int trial = 0; trial < 5000; ++trial) {
    const double value =
        std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())), -30 - trial % 70);
    const int decimals = trial % 23;
    char text[80];
    std::snprintf(text, sizeof text, "%.*f", decimals, value);
    CAPTURE(text);
    const double rounded = std::strtod(text, nullptr);
    REQUIRE(scan(text) == rounded);
    REQUIRE(std::strtod(print(value).c_str(), nullptr) == value);
    REQUIRE(std::strtod(print(rounded, decimals).c_str(), nullptr) == rounded);
  }
  CHECK(print(1.23456, 3) == "1.235");
  CHECK(print(-0.0001, 3) == "0");
  CHECK(print(-0.05, 6) == "-0.05");
  CHECK(print(99.9996, 3) == "100");
  CHECK(print(1200.4, 0) == "1200");
  CHECK(print(3e-21, 22) == "0.000000000000000000003");
}
