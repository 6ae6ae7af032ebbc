#include "attributes/rules.hpp"

#include <algorithm>
#include <cmath>

#include "base/quoted_text.hpp"

namespace dynmesh {
namespace {

/// Every spelling that means one column of a channel.
std::vector<std::string> spellings_of(const Channel& channel, Domain domain, std::size_t column) {
  const std::string prefix = domain == Domain::elements ? "face." : "";
  std::vector<std::string> spellings{attribute_name(channel, domain), prefix + channel.name};
  if (channel.kind == ChannelKind::colour) spellings.push_back(prefix + "color");
  if (const auto names = column_names(channel); !names.empty()) spellings.push_back(prefix + names[column]);
  // A PLY file's velocity is three channels.
  if (channel.name == "vx" || channel.name == "vy" || channel.name == "vz")
    spellings.push_back(prefix + "velocity");
  return spellings;
}

bool names_column(const AttributeSetting& setting, const Channel& channel, Domain domain,
                  std::size_t column) {
  const std::vector<std::string> spellings = spellings_of(channel, domain, column);
  return std::find(spellings.begin(), spellings.end(), setting.name) != spellings.end();
}

/// Per column, the last setting that names it, or null.
std::vector<const AttributeSetting*> column_settings(const EncodeSettings& settings, const Channel& channel,
                                                     Domain domain) {
  std::vector<const AttributeSetting*> found(channel.width);
  for (const AttributeSetting& setting : settings.attributes) {
    for (std::size_t column = 0; column < found.size(); ++column) {
      if (names_column(setting, channel, domain, column)) found[column] = &setting;
    }
  }
  return found;
}

std::size_t count_of(std::span<const AttributeSetting* const> columns, Treatment treatment) {
  return std::count_if(columns.begin(), columns.end(), [&](const AttributeSetting* setting) {
    return setting != nullptr && setting->treatment == treatment;
  });
}

bool takes_bound(const Channel& channel) {
  return !is_integer(channel.type) || channel.kind == ChannelKind::colour;
}

void check_columns(const EncodeSettings& settings, const Channel& channel, Domain domain) {
  const auto columns = column_settings(settings, channel, domain);
  const std::string name = quoted_text(attribute_name(channel, domain));
  for (const Treatment treatment : {Treatment::drop, Treatment::bounded}) {
    const std::size_t count = count_of(columns, treatment);
    if (count == 0 || count == columns.size()) continue;
    throw UsageError("--attribute: the properties " + quoted_text(channel.name) +
                     " are one attribute, and are treated alike; name it as " + name);
  }
  if (settings.warn && count_of(columns, Treatment::bounded) > 0 && !takes_bound(channel))
    settings.warn("--attribute: " + name + " holds integers, so it stays exact");
}

}  // namespace

AttributeRule attribute_rule(const EncodeSettings& settings, const Channel& channel, Domain domain) {
  if (!is_attribute(channel)) return {};
  const auto columns = column_settings(settings, channel, domain);
  if (count_of(columns, Treatment::drop) == columns.size()) return {Keeping::drop};
  if (count_of(columns, Treatment::bounded) == columns.size() && takes_bound(channel)) {
    double limit = HUGE_VAL;
    for (const AttributeSetting* setting : columns) limit = std::min(limit, setting->max_error);
    if (is_integer(channel.type)) limit = std::floor(limit);
    return limit > 0 ? AttributeRule{Keeping::bounded, limit} : AttributeRule{};
  }
  const bool named = std::count(columns.begin(), columns.end(), nullptr) < std::ssize(columns);
  if (named || !settings.attribute_error || is_integer(channel.type)) return {};
  return {Keeping::relative, *settings.attribute_error / 100};
}

void check_attribute_names(const EncodeSettings& settings, const Mesh& mesh) {
  std::string known;
  std::vector<bool> matched(settings.attributes.size());
  for (const Domain domain : {Domain::vertices, Domain::elements}) {
    for (const Channel& channel : channels_of(mesh, domain)) {
      if (!is_attribute(channel)) continue;
      known += (known.empty() ? "" : ", ") + quoted_text(attribute_name(channel, domain));
      check_columns(settings, channel, domain);
      for (std::size_t index = 0; index < matched.size(); ++index) {
        for (std::size_t column = 0; column < channel.width; ++column)
          matched[index] =
              matched[index] || names_column(settings.attributes[index], channel, domain, column);
      }
    }
  }
  const auto stray = std::find(matched.begin(), matched.end(), false);
  if (stray == matched.end()) return;
  throw UsageError("--attribute: there is no attribute " +
                   quoted_text(settings.attributes[stray - matched.begin()].name) + "; the input has " +
                   (known.empty() ? "none" : known));
}

}  // namespace dynmesh
