// Archives through a .dmc and back, and to and from plain sequences.
#include <random>

#include "alembic/shot.hpp"
#include "dynmesh/player.hpp"
#include "dynmesh/scene.hpp"
#include "format/listing.hpp"
#include "support/catch.hpp"
#include "support/temp_folder.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

const std::string cloth_path = "/rig/cloth:/.geom/";

Sequence read_world(const std::filesystem::path& path, ReadOptions options = {}) {
  options.changing_faces = true;
  const auto source = open_sequence({path}, options);
  Sequence sequence;
  sequence.info = source->info();
  for (Frame frame; source->read(frame);) sequence.frames.push_back(frame);
  return sequence;
}

Sequence play(const std::string& file, DecodeSettings settings = {}) {
  settings.changing_faces = true;
  return decode(file, settings);
}

Evaluation compare_worlds(const std::filesystem::path& one, const std::filesystem::path& other) {
  ReadOptions options;
  options.changing_faces = true;
  return evaluate(*open_sequence({one}, options), *open_sequence({other}, options));
}

double largest_difference(const Doubles& a, const Doubles& b) {
  REQUIRE(a.size() == b.size());
  double largest = 0;
  for (std::size_t at = 0; at < a.size(); ++at) largest = std::max(largest, std::abs(a[at] - b[at]));
  return largest;
}

double signed_volume(const Mesh& mesh, const Doubles& positions) {
  const auto at = [&](std::size_t vertex) {
    return scene::Vector{positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]};
  };
  double sum = 0;
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const auto corners = mesh.element(element);
    for (std::size_t i = 2; i < corners.size(); ++i)
      sum += scene::dot(at(corners[0]), scene::cross(at(corners[i - 1]), at(corners[i])));
  }
  return sum / 6;
}

EncodeSettings lossless() {
  EncodeSettings settings;
  settings.lossless = true;
  return settings;
}

struct Shot {
  explicit Shot(bool changing_faces = true) {
    write_shot(path, changing_faces);
    given = contents_of(path);
  }

  Contents through(const EncodeSettings& settings, const ReadOptions& options = {}) {
    file = encode_archive(path, settings, options);
    return decode_archive(file, back);
  }
  double error_in(const Contents& decoded, const std::string& key) const {
    return largest_difference(given.at(key).numbers<float>(), decoded.at(key).numbers<float>());
  }

  TempFolder folder;
  std::filesystem::path path = folder / "shot.abc";
  std::filesystem::path back = folder / "back.abc";
  Contents given;
  std::string file;
};

}  // namespace

TEST_CASE("The hashes are those of the official library") {
  Bytes bytes(300);
  for (std::size_t at = 0; at < bytes.size(); ++at) bytes[at] = static_cast<std::uint8_t>(7 * at);
  const std::vector<std::tuple<std::size_t, Digest, Digest>> known{
      {0, {0x0, 0x0}, {0x232706FC6BF50919, 0x8B72EE65B4E851C7}},
      {13, {0x5556796EDD5697C9, 0x72A4FA0ED0DDBFE8}, {0x3E9CFC5F8A52AD34, 0x24D8B180A6C0411D}},
      {47, {0xC4A9D1A6E9E03AAE, 0x933FACD38C6CF4C7}, {0xB639C4F1502E5588, 0x52AF063DC8B1D942}},
      {300, {0x6AC75C7E4050365, 0x51E989C3393139E4}, {0xC3F7AD250136D82D, 0x96F55DE886F0D385}},
  };
  for (const auto& [size, murmur, spooky] : known) {
    CHECK(murmur_hash(ByteSpan(bytes).first(size)) == murmur);
    CHECK(spooky_hash(ByteSpan(bytes).first(size)) == spooky);
  }
}

TEST_CASE("Lossless coding gives back every value, and the same frames") {
  Shot shot;
  CHECK(hashed_listing(shot.through(lossless())) == hashed_listing(shot.given));
  const Sequence world = read_world(shot.path), played = play(shot.file);
  REQUIRE(played.frames.size() == shot_frames);
  for (std::uint32_t index = 0; index < shot_frames; ++index) {
    CHECK(played.frames[index].positions == world.frames[index].positions);
    CHECK(mesh_of(played.info, played.frames[index]).corners ==
          mesh_of(world.info, world.frames[index]).corners);
  }
  const ArchiveReader reader(File::open_for_reading(shot.back), {});
  const Archive archive = read_tree(reader);
  for_each_object(archive.top, [&](const Object& object) {
    for_each_leaf(object.properties, [&](const Property& property) {
      const Bytes blob = property.timing.count > 0 ? reader.blob(reader.references(property, 0)[0]) : Bytes();
      if (!blob.empty())
        CHECK(Sample{blob}.as<Digest>()[0] == murmur_hash(ByteSpan(blob).subspan(sizeof(Digest))));
    });
  });
}

TEST_CASE("By default only positions, transforms, normals, velocities and bounds change") {
  Shot shot;
  const Contents decoded = shot.through({});
  REQUIRE(decoded.size() == shot.given.size());
  for (const auto& [key, entry] : shot.given) {
    CAPTURE(key);
    CHECK(decoded.at(key).header == entry.header);
    const bool lossy_transform =
        key.ends_with("/.xform/.vals") && (key.starts_with("/rig") || key.starts_with("/debris"));
    if (!lossy_transform && !key.ends_with("/P") && !key.ends_with("/N") && !key.ends_with("Bnds") &&
        !key.ends_with("/.velocities"))
      CHECK((decoded.at(key) == entry));
  }
  CHECK((decoded.at("/rig:/.xform/.vals") != shot.given.at("/rig:/.xform/.vals")));
  const Evaluation error = compare_worlds(shot.path, shot.back);
  CHECK(error.kg <= 0.05);
  CHECK(info_of(shot.file).kg == Approx(error.kg));
  CHECK(info_of(shot.file).max_error == Approx(error.max_error));
  CHECK(shot.file.size() < encode_archive(shot.path, lossless()).size());

  constexpr double degree = 0.01746;
  CHECK(shot.error_in(decoded, cloth_path + "N") < 5 * degree);
  CHECK(shot.error_in(decoded, "/debris/piece2/shape:/.geom/N") < degree);
  CHECK(shot.error_in(decoded, cloth_path + ".velocities") > 0);
  CHECK(shot.error_in(decoded, cloth_path + ".velocities") / 24 <= shot.error_in(decoded, cloth_path + "P"));

  const Sequence world = read_world(shot.back);
  for (std::uint32_t index = 0; index < shot_frames; ++index) {
    const Floats own = decoded.at(cloth_path + "P").samples[index].as<float>();
    CHECK((decoded.at(cloth_path + ".selfBnds").samples[index] ==
           box_sample(scene::box_of(Doubles(own.begin(), own.end())))));
    const Doubles bounds = decoded.at(":/.childBnds").samples[index].as<double>();
    const Doubles tight = box_sample(scene::box_of(world.frames[index].positions)).as<double>();
    for (std::size_t axis = 0; axis < 3; ++axis)
      CHECK((bounds[axis] <= tight[axis] + 1e-9 && bounds[3 + axis] >= tight[3 + axis] - 1e-9));
    CHECK(largest_difference(bounds, tight) < 1);
  }
}

TEST_CASE("Each target holds in world space") {
  Shot shot(GENERATE(false, true));
  EncodeSettings settings;
  SECTION("KG") {
    settings.kg = 0.02;
    shot.through(settings);
    CHECK(compare_worlds(shot.path, shot.back).kg == Approx(0.0175).margin(0.0025));
  }
  SECTION("maximum") {
    settings.max_error = 0.01;
    shot.through(settings);
    CHECK(compare_worlds(shot.path, shot.back).max_error == Approx(0.0075).margin(0.0025));
  }
  SECTION("STED") {
    settings.sted = 0.002;
    shot.through(settings);
    CHECK(compare_worlds(shot.path, shot.back).sted.value_or(Sted{}).total == Approx(0.0011).margin(0.0009));
  }
  SECTION("size") {
    const ArchiveInfo fine = info_of(encode_archive(shot.path, at_kg(0.005)));
    settings.bpfv = 0.95 * fine.bpfv;
    shot.through(settings);
    CHECK(info_of(shot.file).bpfv == Approx(0.95 * *settings.bpfv).margin(0.05 * *settings.bpfv));
  }
}

TEST_CASE("A target holds under a scale that stretches the errors more than the shape") {
  const TempFolder folder;
  ArchiveDraft draft(folder / "flat.abc");
  const auto shear = [](std::uint32_t frame) {
    return Doubles{1, 0.1 * frame, 0, 0, 0, 1e-3, 0, 0, 0, 0, 5, 0, 0, 0, 0, 1};
  };
  draft.archive.top.children = {draft.transform("squash", {0x30}, shot_frames, shear, {cloth(draft)})};
  draft.finish();
  decode_archive(encode_archive(folder / "flat.abc"), folder / "back.abc");
  CHECK(compare_worlds(folder / "flat.abc", folder / "back.abc").kg == Approx(0.03).margin(0.02));
}

TEST_CASE("Normals are stored once the positions are too coarse to give them back") {
  Shot shot(false);
  const auto normal_bytes = [&](double kg) {
    ReadOptions options;
    options.objects = {"/rig"};
    CHECK(shot.error_in(shot.through(at_kg(kg), options), cloth_path + "N") < 0.02);
    for (const AttributeInfo& attribute : info_of(shot.file).attributes) {
      if (attribute.name != "velocity" && attribute.name != "heat" && attribute.name != "uv")
        return attribute.bytes;
    }
    return std::uint64_t{0};
  };
  CHECK(normal_bytes(0.05) == 0);
  CHECK(normal_bytes(5) > 0);
}

TEST_CASE("Attributes follow their settings") {
  Shot shot(false);
  const std::string others = cloth_path + ".arbGeomParams/";
  EncodeSettings settings;
  settings.attributes = {{"heat", Treatment::bounded, 0.01},
                         {"strain", Treatment::bounded, 0.02},
                         {"uv", Treatment::drop},
                         {"velocity", Treatment::exact},
                         {"normal", Treatment::exact}};
  Contents decoded = shot.through(settings);
  CHECK(shot.error_in(decoded, others + "heat") == Approx(0.0055).margin(0.0045));
  CHECK(shot.error_in(decoded, others + "strain") == Approx(0.011).margin(0.009));
  CHECK(shot.error_in(decoded, cloth_path + ".velocities") + shot.error_in(decoded, cloth_path + "N") == 0);
  CHECK(!decoded.contains(cloth_path + "uv"));

  settings = {};
  settings.attribute_error = 1;
  decoded = shot.through(settings);
  CHECK(shot.error_in(decoded, others + "heat") > 0);
  CHECK(shot.error_in(decoded, others + "strain") == Approx(0.004).margin(0.0035));
  CHECK(shot.error_in(decoded, others + "rest") == 0);

  settings.attributes = {{"cold", Treatment::drop}};
  CHECK_THROWS_WITH(shot.through(settings), mentions("no attribute 'cold'; the archive has 'heat'"));
}

TEST_CASE("Frames are in world space, depth first, and face outwards") {
  const Shot shot;
  const Sequence world = read_world(shot.path);
  std::vector<std::string> paths;
  for (const Statement& statement : world.info.mesh.statements) {
    if (statement.kind == StatementKind::object) paths.push_back(statement.text);
  }
  CHECK(paths == std::vector<std::string>{"/rig/cloth", "/debris/piece1/shape", "/debris/piece2/shape",
                                          "/aside/copy/cloth", "/crane/cage", "/hair", "/dust"});
  CHECK(world.info.mesh.frame_rate == 24);
  for (const char* piece : {"piece1", "piece2"}) {
    ReadOptions options;
    options.objects = {piece};
    const Sequence one = read_world(shot.path, options);
    CHECK(signed_volume(one.info.mesh, one.frames[3].positions) == Approx(27));
  }
  // Vertex 1 of the first piece is scaled by 3, turned by 34.6 degrees and moved.
  const auto moved = world.position(2, cloth_side * cloth_side + 1);
  CHECK(largest_difference({moved.begin(), moved.end()},
                           {5 + 3 * 0.8231363685, -0.44 + 3 * 0.5678437451, 0.1}) < 1e-8);
}

TEST_CASE("Objects and frames can be picked on either side") {
  Shot shot;
  ReadOptions options;
  options.objects = {"/aside", "spl*"};
  options.frames = {3, 8};
  const Sequence wanted = read_world(shot.path, options);
  const auto check_frames = [&](const Sequence& got) {
    REQUIRE(got.frames.size() == 5);
    for (std::size_t index = 0; index < 5; ++index) {
      CHECK(got.frames[index].positions == wanted.frames[index].positions);
      CHECK(got.frames[index].time == wanted.frames[index].time);
    }
  };
  CHECK(!shot.through(lossless(), options).contains("/rig"));
  check_frames(read_world(shot.back));
  DecodeSettings settings;
  settings.objects = options.objects;
  settings.frames = options.frames;
  const std::string whole = encode_archive(shot.path, lossless());
  check_frames(play(whole, settings));
  CHECK(decode_archive(whole, shot.back, settings).contains("/aside/copy/cloth/hem"));
  check_frames(read_world(shot.back));
  options.objects = {"nothing"};
  CHECK_THROWS_WITH(shot.through({}, options), mentions("shot.abc: no object matches 'nothing'"));
}

TEST_CASE("A scene lists its objects, and cannot be joined") {
  const Shot shot;
  std::istringstream input(encode_archive(shot.path));
  const SceneInfo info = inspect_scene(input);
  std::map<std::string, SceneObject> objects;
  for (const SceneObject& object : info.objects) objects[object.path] = object;
  CHECK(objects.at("/aside/copy").source == "/rig");
  CHECK(objects.at("/hair").visibility == Visibility::hidden);
  CHECK(objects.at("/dust").samples == shot_frames / 2);
  CHECK(objects.at("/splash").changing_faces);
  const Sequence played = play(input.str());
  CHECK(info.archive.vertices == played.info.mesh.vertex_count);
  CHECK(info.archive.elements == played.info.mesh.element_count());
  input.seekg(0);
  CHECK(verify(input).frames == shot_frames);
  input.seekg(0);
  std::ostringstream output;
  CHECK_THROWS_WITH(concat(std::array{ConcatInput{"a", &input}}, output), mentions("holds a scene"));
}

TEST_CASE("A scene plays while it arrives, and what is cut off or altered is refused") {
  const Shot shot(false);
  EncodeSettings settings = at_kg(0.1, Method::stream);
  settings.block = 4;
  const std::string file = encode_archive(shot.path, settings);
  const Sequence whole = play(file);
  Player player{PlayerSettings{}};
  std::vector<std::uint32_t> counts{0};
  for (std::size_t at = 0; at < file.size(); at += 50) {
    player.append(std::as_bytes(std::span(file).subspan(at, std::min<std::size_t>(50, file.size() - at))));
    if (player.available_frames() == counts.back()) continue;
    counts.push_back(player.available_frames());
    Doubles positions(whole.frames[0].positions.size());
    player.positions(counts.back() - 1, positions);
    CHECK(positions == whole.frames[counts.back() - 1].positions);
  }
  player.end_input();
  CHECK(counts == std::vector<std::uint32_t>{0, 4, 8, 12});
  for (std::size_t at = 0; at < file.size(); at += 97) {
    std::string altered = file;
    altered[at] ^= 4;
    CHECK_THROWS_AS(decode_archive(altered, shot.back), Error);
    CHECK_THROWS_AS(decode_archive(file.substr(0, at), shot.back), Error);
  }
  CHECK(shot.folder.list() == std::vector<std::string>{"shot.abc"});
}

TEST_CASE("Any sequence becomes an archive") {
  const Shot shot;
  Sequence world = read_world(shot.path).as_floats();
  // The first objects appear only in the second frame.
  ReadOptions options;
  options.objects = {"/crane", "/dust"};
  const Sequence late = read_world(shot.path, options).as_floats();
  world.frames[0] = late.frames[0];
  world.frames[0].mesh = std::make_shared<const Mesh>(late.info.mesh);
  decode_archive(encode(world, lossless()), shot.back);
  const Sequence again = read_world(shot.back);
  REQUIRE(again.frames.size() == world.frames.size());
  for (std::size_t index = 0; index < world.frames.size(); ++index) {
    const Mesh& mesh = mesh_of(again.info, again.frames[index]);
    const Mesh& wanted = mesh_of(world.info, world.frames[index]);
    CHECK(again.frames[index].positions == world.frames[index].positions);
    CHECK(again.frames[index].time == world.frames[index].time);
    CHECK((mesh.corners == wanted.corners && mesh.kinds == wanted.kinds &&
           mesh.corner_uvs == wanted.corner_uvs));
  }
}

TEST_CASE("Long properties span pages, and a scene may have no geometry") {
  const TempFolder folder;
  ArchiveDraft draft(folder / "data.abc");
  std::mt19937_64 random(1);
  const auto noise = [&](std::uint32_t) {
    std::vector<std::uint64_t> values(100000);
    for (std::uint64_t& value : values) value = random();
    return values;
  };
  const auto label = [](std::uint32_t index) { return ArchiveDraft::text(std::to_string(index)); };
  draft.archive.top.properties.members = {
      draft.sampled(ArchiveDraft::scalar("before", ValueType::string), 2, label),
      draft.sampled(ArchiveDraft::array("noise", ValueType::float64), 8, noise),
      draft.sampled(ArchiveDraft::scalar("after", ValueType::string), 3, label)};
  draft.finish();
  const std::string file = encode_archive(folder / "data.abc");
  CHECK((decode_archive(file, folder / "back.abc") == contents_of(folder / "data.abc")));
  CHECK_THROWS_WITH(play(file), mentions("only an .abc can hold it"));
}

TEST_CASE("Archives that cannot be read are refused by name") {
  const Shot shot(false);
  const std::string good = shot.folder.read("shot.abc");
  const auto refuses = [&](const std::string& content, const std::string& cause) {
    const std::filesystem::path path = shot.folder.write("bad.abc", content);
    CHECK_THROWS_WITH(encode_archive(path), mentions("bad.abc: ") && mentions(cause));
    CHECK_THROWS_WITH(read_world(path), mentions("bad.abc: ") && mentions(cause));
  };
  refuses("\x89HDF\r\n\x1a\n", "abcconvert -toOgawa");
  refuses("v 0 0 0\n", "not an Alembic archive");
  refuses(std::string(good).replace(5, 1, 1, '\0'), "unfinished");
  refuses(good.substr(0, good.size() / 2), "cut off");

  const auto refuses_objects = [&](const auto& make, const std::string& cause) {
    ArchiveDraft draft(shot.back);
    draft.archive.top.children = make(draft);
    draft.finish();
    refuses(shot.folder.read("back.abc"), cause);
  };
  refuses_objects(
      [](ArchiveDraft& draft) {
        return std::vector{Object{"a", "", {}, {draft.instance("b", "/a")}}};
      },
      "contains itself");
  refuses_objects([](ArchiveDraft& draft) { return std::vector{draft.instance("b", "/gone")}; },
                  "which is not there");
  const auto mesh_with = [](const Floats& positions, const Indices& indices) {
    return [=](ArchiveDraft& draft) {
      return std::vector{draft.shape(
          "m", ObjectKind::mesh, 1, [&](std::uint32_t) { return positions; }, draft.faces(indices, 3))};
    };
  };
  refuses_objects(mesh_with(cube_positions, {0, 1, 8}),
                  "'/m', sample 0: the Alembic archive is damaged: a face uses vertex 8 of 8");
  refuses_objects(mesh_with({0, NAN, 0}, {0, 0, 0}), "not a finite number");
  refuses_objects(
      [](ArchiveDraft&) {
        Object deep{"a", ""};
        for (int level = 0; level < 300; ++level) deep = {"a", "", {}, {deep}};
        return std::vector{deep};
      },
      "the depth of the tree passes the limit of 256");
}

TEST_CASE("Golden scenes give the archives of their listings") {
  const TempFolder folder;
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(DYNMESH_TESTS_DIR "/golden")) {
    if (entry.path().extension() != ".properties") continue;
    const std::string file = content_of(std::filesystem::path(entry.path()).replace_extension(".dmc"));
    CHECK(hashed_listing(decode_archive(file, folder / "back.abc")) == content_of(entry.path()));
    ++count;
  }
  CHECK(count >= 2);
}
