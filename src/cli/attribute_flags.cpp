#include "cli/attribute_flags.hpp"

#include "cli/flags.hpp"
#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

AttributeSetting parse_attribute(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  const auto refusal = [&] {
    return UsageError("'" + text + "' is not NAME=exact, NAME=drop or a bound such as NAME=0.001");
  };
  if (equals == std::string::npos || equals == 0) throw refusal();
  const std::string name = text.substr(0, equals);
  const std::string value = lower_case(text.substr(equals + 1));
  if (value == "exact") return {name, Treatment::exact};
  if (value == "drop") return {name, Treatment::drop};
  try {
    return {name, Treatment::bounded, parse_number(value)};
  } catch (const UsageError&) {
    throw refusal();
  }
}

Flag stored_normals_flag(ReadOptions& read) {
  const std::vector<std::string> choices{"keep", "drop", "store"};
  const auto set = [&read, choices](const std::string& text) {
    const std::string& choice = choices[parse_choice(text, choices)];
    read.keep_normals = choice != "drop";
    read.own_normals = choice == "store";
  };
  return {"--normals", "WHAT", "Rebuild the normals, leave them out, or code them to 1 degree",
          set,         "",     choices};
}

}  // namespace

FlagGroup attribute_flags(EncodeSettings& settings, ReadOptions& read) {
  Flag one{"--attribute", "NAME=HOW", "One attribute: exact, drop, or a bound D; may be repeated",
           [&settings](const std::string& text) { settings.attributes.push_back(parse_attribute(text)); }};
  one.repeats = true;
  return {"Attributes",
          {number_flag("--attribute-error", "P",
                       "Changing attributes may be off by an RMS of P percent of their standard deviation",
                       settings.attribute_error),
           one, stored_normals_flag(read)}};
}

}  // namespace dynmesh::cli
